import { field, fields, header, type Names } from '../decode/fields/catalogue.ts';
import { hex, nameIn } from '../decode/fields/meanings.ts';
import { summarize, tree } from '../decode/fields/protocol.ts';
import { IpProtocol } from '../decode/frame.ts';

const CHUNKS: Names =
  'DATA INIT INIT_ACK SACK HEARTBEAT HEARTBEAT_ACK ABORT SHUTDOWN SHUTDOWN_ACK ERROR COOKIE_ECHO COOKIE_ACK'.split(' ');

export const SCTP_HEADER = header('sctp', {
  srcport: field.uint(16, 'Source port'),
  dstport: field.uint(16, 'Destination port'),
  verification_tag: field.uint(32, 'Verification tag', hex),
  checksum: field.uint(32, 'Checksum', hex),
});
fields('sctp', { port: field.anyOf('Either port', SCTP_HEADER.srcport, SCTP_HEADER.dstport) });

const CHUNK = header('sctp', {
  chunk_type: field.uint(8, 'Chunk type', CHUNKS),
  chunk_flags: field.uint(8, 'Chunk flags', hex),
  chunk_length: field.uint(16, 'Chunk length'),
});

export const sctp = tree({
  name: 'sctp',
  column: 'SCTP',
  title: 'Stream Control Transmission Protocol',
  on: { ipProtocol: [IpProtocol.sctp] },
  dissect(cursor, line) {
    summarize(cursor, line, `${cursor.peek(2)} → ${cursor.peek(2, 2)}`);
    cursor.header(SCTP_HEADER);
    cursor.repeat(() => {
      const name = nameIn(CHUNKS, cursor.peek(1), 'Chunk');
      summarize(cursor, line, `${line.summary} ${name}`);
      cursor.group(name, () => {
        const length = CHUNK.chunk_length.in(cursor.bytes, cursor.header(CHUNK));
        cursor.opaque(length - CHUNK.octets, 'Value');
        cursor.pass(Math.min(-length & 3, cursor.remaining));
      });
    });
  },
});
