import { ABSENT, type Frame } from '../../decode/frame.ts';
import { TCP_HEADER } from './fields.ts';

/** Two no-operations, and the option's kind and length: the layout that RFC 7323 suggests and stacks keep to. */
const USUAL_START = 0x0101080a;

/** Where a segment's time stamp is, with the echoed one four octets on; or `ABSENT`. */
export function timestampsAt({ packet, transportOffset, payloadOffset, end }: Frame): number {
  const at = transportOffset + TCP_HEADER.octets;
  return at + 12 <= Math.min(payloadOffset, end) && packet.view.getInt32(at) === USUAL_START ? at + 4 : ABSENT;
}
