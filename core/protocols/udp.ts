import { field, fields, header } from '../decode/fields/catalogue.ts';
import { Malformed } from '../decode/fields/cursor.ts';
import { hex, octets } from '../decode/fields/meanings.ts';
import { summarize, tree } from '../decode/fields/protocol.ts';
import { IpProtocol } from '../decode/frame.ts';

export const UDP_HEADER = header('udp', {
  srcport: field.uint(16, 'Source port'),
  dstport: field.uint(16, 'Destination port'),
  length: field.uint(16, 'Length'),
  checksum: field.uint(16, 'Checksum', hex),
});

const UDP = fields('udp', {
  port: field.anyOf('Either port', UDP_HEADER.srcport, UDP_HEADER.dstport),
  payload: field.bytes('Payload'),
  stream: field.number('Stream'),
  time_relative: field.duration("Time since the stream's first frame"),
  time_delta: field.duration("Time since the stream's previous frame"),
});

const Finding = { stream: 0, fromClient: 1, sinceFirst: 2, sincePrevious: 3 } as const;
const findings = new Float64Array(Object.keys(Finding).length);

export const udp = tree({
  name: 'udp',
  column: 'UDP',
  title: 'User Datagram Protocol',
  on: { ipProtocol: [IpProtocol.udp] },
  dissect(cursor, line) {
    const start = cursor.header(UDP_HEADER);
    const source = UDP_HEADER.srcport.in(cursor.bytes, start);
    const destination = UDP_HEADER.dstport.in(cursor.bytes, start);
    const length = UDP_HEADER.length.in(cursor.bytes, start) - UDP_HEADER.octets;
    const isSaid = length > -UDP_HEADER.octets;
    if (isSaid && length < 0) throw new Malformed('its length is below 8');
    if (isSaid) cursor.limit(length);
    line.tone = 'udp';
    if (cursor.isShown) summarize(cursor, line, `${source} → ${destination} Len=${isSaid ? length : cursor.remaining}`);
    if (cursor.awaitsFragments) return;
    const notes = cursor.recall((memory) => {
      const state = memory.converse(IpProtocol.udp, cursor.ends, source, destination);
      findings[Finding.stream] = state.stream;
      findings[Finding.fromClient] = memory.flow.fromClient ? 1 : 0;
      findings[Finding.sinceFirst] = memory.time - state.firstTime;
      findings[Finding.sincePrevious] = memory.time - state.lastTime;
      state.lastTime = memory.time;
      return findings;
    });
    cursor.fromClient = notes ? notes[Finding.fromClient] === 1 : destination <= source;
    if (notes) {
      cursor.note(UDP.stream, notes[Finding.stream]);
      cursor.note(UDP.time_relative, notes[Finding.sinceFirst] / 1e9);
      cursor.note(UDP.time_delta, notes[Finding.sincePrevious] / 1e9);
    }
    if (cursor.remaining > 0 && cursor.needs(UDP.payload)) cursor.preview(UDP.payload, octets(cursor.remaining));
    return { by: 'udp', source, destination, sequence: 0, isLate: false };
  },
});
