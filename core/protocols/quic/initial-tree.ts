// What an Initial packet holds, once it is decrypted.
import { field, fields, type FieldSpec, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { recentHandshakes } from '../tls/handshakes.ts';
import { readHandshake, tls } from '../tls/tree.ts';
import { Handshake } from './handshake.ts';
import { FrameType } from './initial.ts';
import { type LongPacket, VarintReader } from './packet.ts';

const CLOSE = 0x1c;
const FRAME_TYPES: Names = {
  [FrameType.padding]: 'Padding',
  [FrameType.ping]: 'Ping',
  [FrameType.ack]: 'Acknowledgment',
  [FrameType.ackWithEcn]: 'Acknowledgment',
  [FrameType.crypto]: 'Handshake data',
  [CLOSE]: 'Close',
};
const NONE = new Uint8Array();

const QUIC = fields('quic', {
  frame_type: field.uint(8, 'Type', FRAME_TYPES),
  padding_length: field.number('Length'),
  'crypto.offset': field.number('Offset'),
  'crypto.length': field.number('Length'),
  'ack.largest_acknowledged': field.number('Largest number'),
  'ack.ack_delay': field.number('Delay'),
  'ack.ack_range_count': field.number('Further ranges'),
  'ack.first_ack_range': field.number('First range'),
  'cc.error_code': field.number('Error'),
  _number: field.number('Gap, range or count'),
});

const handshakeOf = recentHandshakes(() => new Handshake());

export function readVarint(cursor: Cursor, spec: FieldSpec): number {
  const size = 1 << (cursor.peek(1) >> 6);
  const value = new VarintReader(cursor.bytes, cursor.pass(size)).next();
  cursor.add(spec, size, value);
  return value;
}

function readFrame(cursor: Cursor): void {
  const type = cursor.uint(QUIC.frame_type);
  if (type === FrameType.padding) {
    const start = cursor.position - 1;
    while (cursor.remaining > 0 && cursor.bytes[cursor.position] === FrameType.padding) cursor.position++;
    cursor.note(QUIC.padding_length, cursor.position - start);
  } else if (type === FrameType.crypto) {
    readVarint(cursor, QUIC['crypto.offset']);
    cursor.opaque(readVarint(cursor, QUIC['crypto.length']), 'Data');
  } else if (type === FrameType.ack || type === FrameType.ackWithEcn) {
    readVarint(cursor, QUIC['ack.largest_acknowledged']);
    readVarint(cursor, QUIC['ack.ack_delay']);
    let numbers = 2 * readVarint(cursor, QUIC['ack.ack_range_count']) + (type === FrameType.ackWithEcn ? 3 : 0);
    readVarint(cursor, QUIC['ack.first_ack_range']);
    while (numbers-- > 0) readVarint(cursor, QUIC._number);
  } else if (type !== FrameType.ping) {
    if (type === CLOSE) readVarint(cursor, QUIC['cc.error_code']);
    cursor.opaque(cursor.remaining, 'Data');
  }
}

/** The packet's frames, and the hello that they complete. Either is empty where there is none. */
function open(handshake: Handshake, packet: LongPacket, fromClient: boolean): Uint8Array[] {
  const side = fromClient ? 'client' : 'server';
  return [handshake.add(packet, side)?.slice() ?? NONE, handshake.takeMessages(side)];
}

/** Returns what the hello is called, on the packet that completes one. */
export function readInitial(cursor: Cursor, packet: LongPacket): string | undefined {
  const [frames, hello] =
    cursor.recall((memory) => open(handshakeOf(memory), packet, memory.flow.fromClient)) ??
    open(new Handshake(), packet, true);
  if (frames.length === 0 || cursor.onlyRemembers) return undefined;
  cursor.visit('Decrypted QUIC', frames, () =>
    cursor.repeat(() => cursor.group(nameIn(FRAME_TYPES, cursor.peek(1), 'Frame'), () => readFrame(cursor))),
  );
  if (hello.length === 0) return undefined;
  const said: string[] = [];
  cursor.visit('TLS handshake', hello, () =>
    cursor.group(tls.field, () => void cursor.repeat(() => readHandshake(cursor, said))),
  );
  return said[0];
}
