import { field, fields } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf } from '../../decode/fields/spelling.ts';
import { previewParts, readWithParts, unreadText } from '../common/lines.ts';
import { measureLines, readLines, withinLine } from '../common/payload.ts';

/** `Cursor.phase`: what the client sends next. */
const Phase = { command: 0, message: 1, user: 2, password: 3, both: 4 } as const;
const COMMAND = /^(?:[A-Z]{4}|STARTTLS|X-EXPS|X-LINK2STATE|XEXCH50)(?:[ \r\n]|$)/i;
const END_OF_MESSAGE = /(?:^|\n)\.\r\n/;

const SMTP = fields('smtp', {
  req: field.flag('Is a request'),
  rsp: field.flag('Is a response'),
  command_line: field.text('Whole command'),
  response: field.text('Whole reply'),
  'req.command': field.text('Command'),
  'req.parameter': field.text('Parameter'),
  'response.code': field.number('Code'),
  'rsp.parameter': field.text('Text'),
  'auth.username': field.text('User'),
  'auth.password': field.text('Password'),
  'auth.username_password': field.text('User and password'),
  eom: field.marker('End of the message'),
  _line: field.text('Line'),
});

function phaseAfter(command: string): number {
  if (/^DATA$/i.test(command)) return Phase.message;
  if (/^AUTH LOGIN/i.test(command)) return /LOGIN \S/i.test(command) ? Phase.password : Phase.user;
  return /^AUTH PLAIN$/i.test(command) ? Phase.both : Phase.command;
}

function readCommand(cursor: Cursor): string {
  const { phase, rest } = cursor;
  if (phase >= Phase.user) {
    const part = phase === Phase.user ? 'username' : phase === Phase.password ? 'password' : 'username_password';
    cursor.phase = phase === Phase.user ? Phase.password : Phase.command;
    readWithParts(cursor, SMTP[`auth.${part}`]);
    return SMTP[`auth.${part}`].label;
  }
  cursor.phase = phaseAfter(unreadText(cursor).trim());
  if (!cursor.isShown) cursor.preview(SMTP.command_line);
  // Wireshark takes four letters for the command, also of STARTTLS.
  previewParts(cursor, /^(.{1,4}).?(.*)/ds, SMTP['req.command'], SMTP['req.parameter']);
  cursor.pass(cursor.remaining);
  return textOf(rest);
}

function readReply(cursor: Cursor, isFirst: boolean): string {
  const { rest } = cursor;
  if (!cursor.isShown) cursor.preview(SMTP.response);
  const parts = isFirst
    ? previewParts(cursor, /^(\d{3})[ -]?(.*)/ds, SMTP['response.code'], SMTP['rsp.parameter'])
    : previewParts(cursor, /^\d{3}[ -]?(.*)/ds, SMTP['rsp.parameter']);
  if (parts && /^[45]/.test(parts[0])) cursor.phase = Phase.command;
  if (parts) cursor.pass(cursor.remaining);
  else cursor.read(SMTP._line, cursor.remaining);
  return textOf(rest);
}

/** As far as its end, which commands may follow. */
function readMessage(cursor: Cursor): string {
  const end = END_OF_MESSAGE.exec(unreadText(cursor, Infinity));
  const length = end ? end.index + end[0].length : cursor.remaining;
  cursor.within(length, () => readLines(cursor));
  if (!end) return `Message, ${octets(length)}`;
  cursor.note(SMTP.eom);
  cursor.phase = Phase.command;
  return 'End of the message';
}

const isInMessage = (cursor: Cursor): boolean =>
  cursor.phase === Phase.message || (cursor.phase === Phase.command && !COMMAND.test(unreadText(cursor, 16)));

export const smtp = tree({
  name: 'smtp',
  column: 'SMTP',
  title: 'Simple Mail Transfer Protocol',
  measure: (bytes, start, end, { fromClient, phase }) =>
    fromClient && phase !== Phase.message ? measureLines(bytes, start, end) : end - start,
  dissect(cursor, line) {
    const said: string[] = [];
    if (!cursor.fromClient) cursor.note(SMTP.rsp);
    else if (!isInMessage(cursor)) cursor.note(SMTP.req);
    for (let isFirst = true; cursor.remaining > 0;) {
      if (!cursor.fromClient) {
        const goesOn = /^\d{3}-/.test(unreadText(cursor, 4));
        const reply = withinLine(cursor, () => readReply(cursor, isFirst));
        if (isFirst) said.push(reply);
        if (/^[45]\d\d/.test(reply)) line.tone = 'problem';
        isFirst = !goesOn;
      } else said.push(isInMessage(cursor) ? readMessage(cursor) : withinLine(cursor, () => readCommand(cursor)));
    }
    summarize(cursor, line, said.join(', '));
  },
});
