/** What a row of filterTable and filter2Table asks of a packet. */
export interface FilterRow {
  /** filterProtocolDirDataLocalIndex: the protocol from whose header `offset` counts; 0 for the frame's start. */
  readonly dataProtocol: number;
  /** filterProtocolDirLocalIndex: a protocol that the packet must have; 0 for any. */
  readonly protocol: number;
  readonly offset: number;
  readonly data: readonly number[];
  readonly mask: readonly number[];
  readonly notMask: readonly number[];
  readonly status: number;
  readonly statusMask: number;
  readonly statusNotMask: number;
}

/** A channel accepts the packets that pass one of its rows or, with `acceptFailed`, those that pass none. */
export interface ChannelRows {
  readonly acceptFailed: boolean;
  readonly rows: readonly FilterRow[];
}

/** For each octet of the data, the bits that must all be equal, and those of which one must differ. */
export function relevantBits({ data, mask, notMask }: FilterRow): { equal: number[]; different: number[] } {
  return {
    equal: data.map((_, i) => (mask[i] ?? 0xff) & ~(notMask[i] ?? 0)),
    different: data.map((_, i) => (mask[i] ?? 0xff) & (notMask[i] ?? 0)),
  };
}

/** Every packet passes it. */
export const BLANK_ROW: FilterRow = {
  dataProtocol: 0,
  protocol: 0,
  offset: 0,
  data: [],
  mask: [],
  notMask: [],
  status: 0,
  statusMask: 0,
  statusNotMask: 0,
};
