import type { Definition } from '../decode/definition.ts';
import { field, header, type Names } from '../decode/fields/catalogue.ts';
import { Measure, summarize, tree } from '../decode/fields/protocol.ts';
import { certainly } from './common/matching.ts';

const TYPES: Names = { 1: 'Open', 2: 'Update', 3: 'Notification', 4: 'Keepalive', 5: 'Route refresh' };

/** RFC 4271, section 4.1. */
const HEADER = header('bgp', {
  marker: field.bytes('Marker', 16),
  length: field.uint(16, 'Length'),
  type: field.uint(8, 'Type', TYPES),
});

function measure(bytes: Uint8Array, start: number, end: number): number {
  for (let at = start; at < Math.min(end, start + HEADER.marker.size); at++)
    if (bytes[at] !== 0xff) return Measure.noMessage;
  if (end - start < HEADER.octets) return Measure.needsMore;
  const length = HEADER.length.in(bytes, start);
  return length >= HEADER.octets && TYPES[HEADER.type.in(bytes, start)] ? length : Measure.noMessage;
}

const bgp = tree({
  name: 'bgp',
  column: 'BGP',
  title: 'Border Gateway Protocol',
  measure,
  dissect(cursor, line) {
    const start = cursor.header(HEADER);
    summarize(cursor, line, TYPES[HEADER.type.in(cursor.bytes, start)] ?? 'Unknown message');
    cursor.pass(cursor.remaining);
  },
});

export const BGP: Definition = {
  name: 'bgp',
  ports: [['bgp', 'tcp', 179, 11153]],
  signature: certainly('tcp', ({ bytes, start, end }) => measure(bytes, start, end) > 0),
  trees: [{ transport: 'tcp', tree: bgp, ports: [179] }],
};
