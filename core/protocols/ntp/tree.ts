import { formatAddress } from '../../base/text/addresses.ts';
import { field, fields, type FieldSpec } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { noteRequest, noteResponse } from '../../decode/fields/links.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf, timeText } from '../../decode/fields/spelling.ts';
import { FLAGS, Mode, MODES, NTP, sharedTimeOf } from './message.ts';

const SECONDS_FROM_1900_TO_1970 = 2_208_988_800;
const { request_in, response_in, delta_time } = fields('ntp', {
  request_in: field.earlierFrame('Request in frame'),
  response_in: field.laterFrame('Response in frame', 'ntp.request_in'),
  delta_time: field.duration('Response time'),
});
const LINKS = { request: request_in, response: response_in, time: delta_time };

function readTime(cursor: Cursor, spec: FieldSpec): void {
  const [whole, fraction] = [cursor.peek(4), cursor.peek(4, 4) / 2 ** 32];
  cursor.pass(spec.size);
  // The count of seconds wraps in 2036; RFC 4330 reads its lower half as the era after.
  const seconds = whole + (whole < 2 ** 31 ? 2 ** 32 : 0) - SECONDS_FROM_1900_TO_1970;
  if (whole + fraction === 0) cursor.add(spec, spec.size, 0, 'Not set');
  else
    cursor.add(
      spec,
      spec.size,
      seconds + fraction,
      timeText(seconds, String(Math.floor(fraction * 1e6)).padStart(6, '0')),
    );
}

export const ntp = tree({
  name: 'ntp',
  column: 'NTP',
  title: 'Network Time Protocol',
  dissect(cursor, line) {
    const start = cursor.header(FLAGS);
    const mode = FLAGS.mode.in(cursor.bytes, start);
    summarize(cursor, line, `Version ${FLAGS.vn.in(cursor.bytes, start)}, ${MODES[mode]}`);
    if (mode >= Mode.control) return;
    const stratum = cursor.uint(NTP.stratum);
    if (stratum > 0) summarize(cursor, line, `${line.summary}, stratum ${stratum}`);
    for (const spec of [NTP.ppoll, NTP.precision, NTP.rootdelay, NTP.rootdispersion]) cursor.uint(spec);
    const reference = cursor.take(NTP.refid.size);
    cursor.add(
      NTP.refid,
      reference.length,
      reference,
      stratum > 1 ? formatAddress(reference) : textOf(reference.filter(Boolean)),
    );
    for (const spec of [NTP.reftime, NTP.org, NTP.rec, NTP.xmt]) readTime(cursor, spec);
    const id = NTP.xmt.numberAt(cursor.bytes, start + sharedTimeOf(mode));
    if (mode === Mode.client || mode === Mode.server)
      (mode === Mode.client ? noteRequest : noteResponse)(cursor, LINKS, id);
    cursor.opaque(cursor.remaining, 'Extensions and authentication');
  },
});
