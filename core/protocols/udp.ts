import { hex, Malformed } from '../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../decode/fields/protocol.ts';

export const udp: Protocol = {
  name: 'udp',
  column: 'UDP',
  title: 'User Datagram Protocol',
  dissect(cursor, line) {
    const ports = [cursor.uint(2, 'udp.srcport', 'Source port'), cursor.uint(2, 'udp.dstport', 'Destination port')];
    const length = cursor.uint(2, 'udp.length', 'Length');
    cursor.uint(2, 'udp.checksum', 'Checksum', hex);
    if (length > 0 && length < 8) throw new Malformed('its length is below 8');
    if (length > 0) cursor.limit(length - 8);
    line.tone = 'udp';
    summarize(cursor, line, `${ports.join(' → ')} Len=${length > 0 ? length - 8 : cursor.remaining}`);
    return { by: 'udp', ports };
  },
};
