import type { Oid } from '../../mibs/module.ts';
import { PduType, VERSION_3 } from '../protocols/snmp/message.ts';
import { BerError, BerReader, BerWriter, Tag } from './ber.ts';

/** The most that a UDP datagram holds over IPv4. */
export const MAX_MESSAGE_SIZE = 65507;

export const Version = { v1: 0, v2c: 1, v3: VERSION_3 } as const;

export { PduType };

export interface WireVarbind {
  readonly oid: Oid;
  readonly tag: number;
  readonly contents: Uint8Array;
}

export interface Pdu {
  readonly type: number;
  readonly id: number;
  readonly nonRepeaters: number;
  readonly maxRepetitions: number;
  readonly varbinds: readonly WireVarbind[];
  /** The varbinds as they came, for the answers that repeat them. */
  readonly encodedVarbinds: Uint8Array;
}

/** The most that `encodePdu` adds to its varbinds. */
export const PDU_OVERHEAD = 22;

export const isRequest = ({ type }: Pdu): boolean =>
  type === PduType.get || type === PduType.getNext || type === PduType.getBulk || type === PduType.set;

export function readPdu(reader: BerReader): Pdu {
  const type = reader.nextTag;
  if (!(type >= PduType.get && type <= PduType.report)) throw new BerError('not a PDU');
  const body = reader.enter(type);
  reader.expectEnd();
  // The one PDU with another layout. An agent has no use for what is in it.
  if (type === PduType.trapV1) {
    return { type, id: 0, nonRepeaters: 0, maxRepetitions: 0, varbinds: [], encodedVarbinds: new Uint8Array() };
  }
  const [id, nonRepeaters, maxRepetitions] = [body.integer(), body.integer(), body.integer()];
  const encodedVarbinds = body.contents(Tag.Sequence);
  body.expectEnd();
  const varbinds: WireVarbind[] = [];
  for (const list = new BerReader(encodedVarbinds); !list.done;) {
    const varbind = list.enter();
    const oid = varbind.oid();
    const tag = varbind.nextTag;
    varbinds.push({ oid, tag, contents: varbind.contents(tag) });
    varbind.expectEnd();
  }
  return { type, id, nonRepeaters, maxRepetitions, varbinds, encodedVarbinds };
}

export function encodePdu(type: number, id: number, varbinds: Uint8Array, status = 0, index = 0): Buffer {
  const writer = new BerWriter();
  return writer.nested(type, () => writer.integer(id).integer(status).integer(index).octets(varbinds, Tag.Sequence))
    .bytes;
}

/** The most that `encodeCommunityMessage` adds to its community and PDU. */
export const COMMUNITY_OVERHEAD = 9;

export function encodeCommunityMessage(version: number, community: Uint8Array, pdu: Uint8Array): Buffer {
  const writer = new BerWriter();
  return writer.nested(Tag.Sequence, () => writer.integer(version).octets(community).raw(pdu)).bytes;
}
