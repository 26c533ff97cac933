// RFC 3550's headers.
import { field, header, type Names } from '../../decode/fields/catalogue.ts';
import { hex } from '../../decode/fields/meanings.ts';

const VERSION = 2;
const PAYLOAD_TYPES: Names = {
  0: 'PCMU',
  3: 'GSM',
  4: 'G.723',
  8: 'PCMA',
  9: 'G.722',
  13: 'Comfort noise',
  18: 'G.729',
  26: 'JPEG',
  31: 'H.261',
  33: 'MPEG-2 TS',
  34: 'H.263',
};
const [LAST_STATIC_TYPE, FIRST_DYNAMIC_TYPE] = [34, 96];

export const RTP_HEADER = header('rtp', {
  version: field.uint(2, 'Version'),
  padding: field.flag('Padding'),
  ext: field.flag('Extension'),
  cc: field.uint(4, 'Contributing sources'),
  marker: field.flag('Marker'),
  p_type: field.uint(7, 'Payload type', PAYLOAD_TYPES),
  seq: field.uint(16, 'Sequence number'),
  timestamp: field.uint(32, 'Timestamp'),
  ssrc: field.uint(32, 'Source', hex),
});

export const [SENDER_REPORT, RECEIVER_REPORT, DESCRIPTION, GOODBYE] = [200, 201, 202, 203];
export const CONTROL_TYPES: Names = {
  [SENDER_REPORT]: 'Sender report',
  [RECEIVER_REPORT]: 'Receiver report',
  [DESCRIPTION]: 'Source description',
  [GOODBYE]: 'Goodbye',
  204: 'Application',
  205: 'Transport feedback',
  206: 'Payload feedback',
  207: 'Extended report',
};

export const RTCP_HEADER = header('rtcp', {
  version: field.uint(2, 'Version'),
  padding: field.flag('Padding'),
  _count: field.uint(5, 'Count'),
  pt: field.uint(8, 'Type', CONTROL_TYPES),
  length: field.uint(16, 'Length in words, less one'),
});

export function startsRtp(bytes: Uint8Array, at: number, end: number): boolean {
  if (at + RTP_HEADER.octets > end || bytes[at] >> 6 !== VERSION) return false;
  const type = RTP_HEADER.p_type.in(bytes, at);
  return type <= LAST_STATIC_TYPE || type >= FIRST_DYNAMIC_TYPE;
}

export const startsRtcp = (bytes: Uint8Array, at: number, end: number): boolean =>
  at + RTCP_HEADER.octets <= end && bytes[at] >> 6 === VERSION && RTCP_HEADER.pt.in(bytes, at) in CONTROL_TYPES;

export const rtcpEnd = (bytes: Uint8Array, at: number): number => at + 4 * (RTCP_HEADER.length.in(bytes, at) + 1);
