import { field, fields, header } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { hex } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { numberText } from '../../decode/fields/spelling.ts';
import {
  CONTROL_TYPES,
  DESCRIPTION,
  GOODBYE,
  RECEIVER_REPORT,
  RTCP_HEADER,
  rtcpEnd,
  RTP_HEADER,
  SENDER_REPORT,
  startsRtcp,
} from './message.ts';

const RTP = fields('rtp', {
  'csrc.item': field.uint(32, 'Contributing source', hex),
  'ext.profile': field.uint(16, 'Extension profile', hex),
  'ext.len': field.uint(16, 'Extension length in words'),
  payload: field.bytes('Payload'),
});

export const rtp = tree({
  name: 'rtp',
  column: 'RTP',
  title: 'Real-time Transport Protocol',
  remembers: () => false,
  dissect(cursor, line) {
    const { bytes } = cursor;
    const start = cursor.header(RTP_HEADER);
    const { p_type: type, ssrc, seq, marker, cc, ext, padding } = RTP_HEADER;
    if (cursor.isShown) {
      const what = `Type ${numberText(type.in(bytes, start), type.shape.meaning)}, source ${hex(ssrc.in(bytes, start))}`;
      summarize(cursor, line, `${what}, number ${seq.in(bytes, start)}${marker.in(bytes, start) ? ', marked' : ''}`);
    }
    for (let count = cc.in(bytes, start); count > 0; count--) cursor.uint(RTP['csrc.item']);
    if (ext.in(bytes, start)) {
      cursor.uint(RTP['ext.profile']);
      cursor.opaque(4 * cursor.uint(RTP['ext.len']), 'Extension');
    }
    const padded = padding.in(bytes, start) && cursor.end === cursor.wireEnd ? bytes[cursor.end - 1] : 0;
    cursor.read(RTP.payload, Math.max(0, cursor.remaining - padded));
    cursor.opaque(cursor.remaining, 'Padding');
  },
});

const PRIVATE_ITEM = 8;

const SENDER = header('rtcp', {
  'timestamp.ntp.msw': field.uint(32, 'Time in seconds since 1900'),
  'timestamp.ntp.lsw': field.uint(32, 'Fraction of a second'),
  'timestamp.rtp': field.uint(32, 'Timestamp'),
  'sender.packetcount': field.uint(32, 'Packets sent'),
  'sender.octetcount': field.uint(32, 'Bytes sent'),
});
const SOURCE = header('rtcp.ssrc', {
  identifier: field.uint(32, 'Source', hex),
  fraction: field.uint(8, 'Lost, of 256'),
});
const RECEPTION = header('rtcp.ssrc', {
  ext_high: field.uint(32, 'Highest number'),
  jitter: field.uint(32, 'Jitter'),
  lsr: field.uint(32, 'Last sender report'),
  dlsr: field.uint(32, 'Delay since then'),
});
const RTCP = fields('rtcp', {
  senderssrc: field.uint(32, 'Sender', hex),
  'ssrc.cum_nr': field.number('Lost in all'),
  'sdes.type': field.uint(8, 'Item', { 0: 'End', 1: 'Canonical name', 2: 'Name', 3: 'E-mail', 6: 'Tool', 7: 'Note' }),
  'sdes.length': field.uint(8, 'Length'),
  'sdes.text': field.text('Text'),
});

function readReception(cursor: Cursor): void {
  cursor.header(SOURCE);
  // Duplicates can make it negative.
  const lost = (cursor.peek(3) << 8) >> 8;
  cursor.pass(3);
  cursor.add(RTCP['ssrc.cum_nr'], 3, lost);
  cursor.header(RECEPTION);
}

function readDescription(cursor: Cursor): void {
  const start = cursor.position;
  cursor.uint(SOURCE.identifier);
  for (let item; cursor.remaining > 0 && (item = cursor.uint(RTCP['sdes.type'])) !== 0;) {
    const length = cursor.uint(RTCP['sdes.length']);
    if (item === PRIVATE_ITEM) cursor.opaque(length, 'Private value');
    else cursor.read(RTCP['sdes.text'], length);
  }
  cursor.pass(Math.min((start - cursor.position) & 3, cursor.remaining));
}

function readControl(cursor: Cursor, type: number, count: number, isClear: boolean): void {
  if (type === SENDER_REPORT || type === RECEIVER_REPORT) cursor.uint(RTCP.senderssrc);
  if (!isClear) return cursor.opaque(cursor.remaining, 'Encrypted');
  if (type === SENDER_REPORT) cursor.header(SENDER);
  for (; count > 0; count--) {
    if (type === SENDER_REPORT || type === RECEIVER_REPORT) cursor.group('Reception', () => readReception(cursor));
    else if (type === DESCRIPTION) cursor.group('Description', () => readDescription(cursor));
    else if (type === GOODBYE) cursor.uint(SOURCE.identifier);
  }
}

export const rtcp = tree({
  name: 'rtcp',
  column: 'RTCP',
  title: 'RTP Control Protocol',
  remembers: () => false,
  dissect(cursor, line) {
    const { bytes, end } = cursor;
    // Secure RTCP encrypts all after the first sender's number, and then its packets don't add up to the datagram.
    let last = cursor.position;
    while (startsRtcp(bytes, last, end)) last = rtcpEnd(bytes, last);
    const isClear = last >= end;
    const said: string[] = [];
    while (startsRtcp(bytes, cursor.position, end) && (isClear || said.length === 0)) {
      const start = cursor.position;
      const type = RTCP_HEADER.pt.in(bytes, start);
      said.push(CONTROL_TYPES[type]);
      summarize(cursor, line, said.join(', ') + (isClear ? '' : ', encrypted'));
      cursor.group(CONTROL_TYPES[type], () => {
        cursor.header(RTCP_HEADER);
        const count = RTCP_HEADER._count.in(bytes, start);
        cursor.within(rtcpEnd(bytes, start) - cursor.position, () => readControl(cursor, type, count, isClear));
      });
    }
    cursor.opaque(cursor.remaining, 'Encrypted');
  },
});
