import { field, header, type Names } from '../../decode/fields/catalogue.ts';
import { hex } from '../../decode/fields/meanings.ts';

export const V4 = { echoReply: 0, unreachable: 3, redirect: 5, echo: 8, timeExceeded: 11 } as const;
export const FRAGMENTATION_NEEDED = 4;
export const V6 = { unreachable: 1, tooBig: 2, timeExceeded: 3, lastError: 4, echo: 128, echoReply: 129 } as const;

export const QUERIES: Names = {
  [V4.echoReply]: 'Echo reply',
  [V4.echo]: 'Echo request',
  13: 'Timestamp request',
  14: 'Timestamp reply',
};
export const ERRORS: Names = {
  [V4.unreachable]: 'Destination unreachable',
  4: 'Source quench',
  [V4.redirect]: 'Redirect',
  [V4.timeExceeded]: 'Time exceeded',
  12: 'Parameter problem',
};
export const TYPES: Names = { ...QUERIES, ...ERRORS, 9: 'Router advertisement', 10: 'Router solicitation' };
export const TYPES_V6: Names = {
  [V6.unreachable]: 'Destination unreachable',
  [V6.tooBig]: 'Packet too big',
  [V6.timeExceeded]: 'Time exceeded',
  4: 'Parameter problem',
  [V6.echo]: 'Echo request',
  [V6.echoReply]: 'Echo reply',
  130: 'Multicast listener query',
  131: 'Multicast listener report',
  132: 'Multicast listener done',
  133: 'Router solicitation',
  134: 'Router advertisement',
  135: 'Neighbor solicitation',
  136: 'Neighbor advertisement',
  137: 'Redirect',
  143: 'Multicast listener report v2',
};

const AFTER_TYPE = { code: field.uint(8, 'Code'), checksum: field.uint(16, 'Checksum', hex) };
export const ICMP_HEADER = header('icmp', { type: field.uint(8, 'Type', TYPES), ...AFTER_TYPE });
export const ICMPV6_HEADER = header('icmpv6', { type: field.uint(8, 'Type', TYPES_V6), ...AFTER_TYPE });
/** Every type has four more octets: an echo's numbers, or what precedes an error's quotation. */
export const BODY = ICMP_HEADER.octets + 4;
