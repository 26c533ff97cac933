// What the capture says about a frame, as opposed to what is in it.
import { linkTypeName } from '../../capture/link-types.ts';
import type { Packet } from '../../capture/packet.ts';
import { field, fields, listOf, protocolField } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { timeText } from '../../decode/fields/spelling.ts';

const WHOLE = protocolField('frame', 'All of the frame');
export const FRAME = fields('frame', {
  number: field.number('Number'),
  time: field.time('Time'),
  time_epoch: field.duration('Seconds since 1970'),
  time_relative: field.duration('Time since the first frame'),
  time_delta: field.duration('Time since the previous frame'),
  len: field.number('Length on the wire', octets),
  cap_len: field.number('Captured length', octets),
  _link: field.number('Link type', linkTypeName),
  interface_id: field.number('Interface'),
  protocols: field.text('Protocols'),
});

const DETAILS = listOf(Object.values(FRAME));

/** Times are in nanoseconds. */
export function noteFrame(cursor: Cursor, packet: Packet, sinceFirst: number, sincePrevious?: number): void {
  if (!cursor.needsAny(DETAILS)) return cursor.preview(WHOLE);
  const { capturedLength, originalLength, seconds, nanoseconds } = packet;
  const note = (): string | undefined => {
    const { isShown } = cursor;
    const time = seconds + nanoseconds / 1e9;
    const fraction = isShown ? String(nanoseconds).padStart(9, '0') : '';
    cursor.note(FRAME.number, cursor.number);
    cursor.note(FRAME.time, time, isShown ? timeText(seconds, fraction) : '');
    cursor.note(FRAME.time_epoch, time, isShown ? `${seconds}.${fraction}` : '');
    if (sincePrevious !== undefined) cursor.note(FRAME.time_relative, sinceFirst / 1e9);
    if (sincePrevious !== undefined) cursor.note(FRAME.time_delta, sincePrevious / 1e9);
    cursor.note(FRAME.len, originalLength);
    cursor.note(FRAME.cap_len, capturedLength);
    cursor.note(FRAME._link, packet.linkType);
    cursor.note(FRAME.interface_id, packet.interfaceId);
    if (isShown)
      return octets(originalLength) + (capturedLength < originalLength ? `, ${capturedLength} captured` : '');
  };
  cursor.group(WHOLE, note, cursor.isShown ? `Frame ${cursor.number}` : '');
}
