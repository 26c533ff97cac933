/** How an application's requests and responses are told apart. */
export const Dialect = {
  /** Not measured. */
  none: 0,
  /** Any TCP application: the client speaks, then the server. */
  turns: 1,
  /** Turns in which short messages may be flow control, as in SSH. */
  encryptedTurns: 2,
  /** One bulk transfer a connection. */
  transfer: 3,
  http: 4,
  smtp: 5,
  pop3: 6,
  ftp: 7,
  dns: 8,
  snmp: 9,
  dhcp: 10,
  dhcpv6: 11,
  ntp: 12,
  icmp: 13,
  rtp: 14,
} as const;

/** Something that transactions count under: a protocol, one of its verbs, or a set of web pages. */
export interface Service {
  /** Its AppLocalIndex. */
  readonly index: number;
  readonly dialect: number;
  /** By `wordAt` of the command or method; for SNMP, by the PDU's tag. */
  readonly verbs: ReadonlyMap<number, Service>;
}

/** A URL filter, as the HTTP reader asks it. */
export interface Page {
  readonly service: Service;
  /** The lower-case Host header that requests must carry, where the filter names one. */
  readonly host: string | undefined;
  matches(ipVersion: number, server: readonly number[], path: Uint8Array): boolean;
}

export const NO_SERVICE: Service = { index: 0, dialect: Dialect.none, verbs: new Map() };
export const NO_PAGES: readonly Page[] = [];

const SPACE = 0x20;
const PACKED_LETTERS = 5;
const LONGEST_WORD = 31;

/** A number for the word that starts a line, from its length and first five letters in either case; 0 if it has none. */
export function wordAt(bytes: Uint8Array, start: number, end: number): number {
  let letters = 0;
  let at = start;
  for (; at < end && bytes[at] > SPACE; at++) {
    const length = at - start;
    if (length === LONGEST_WORD) return 0;
    if (length >= PACKED_LETTERS) continue;
    const lower = bytes[at] | 0x20;
    if ((lower < 0x61 || lower > 0x7a) && bytes[at] !== 0x2d) return 0;
    letters = (letters << 5) | (lower & 31);
  }
  return (letters << 5) | (at - start);
}

export const wordOf = (text: string): number => wordAt(new TextEncoder().encode(text), 0, text.length);
