import { field, fields, listOf } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf } from '../../decode/fields/spelling.ts';
import { previewParts, readWithParts, unreadText } from '../common/lines.ts';
import { withinLine } from '../common/payload.ts';

const IMAP = fields('imap', {
  isrequest: field.flag('Is a request'),
  request: field.text('Request'),
  request_tag: field.text('Tag'),
  'request.command': field.text('Command'),
  'request.username': field.text('User'),
  'request.password': field.text('Password'),
  response: field.text('Response'),
  response_tag: field.text('Tag'),
  'response.status': field.text('Status'),
  _line: field.text('Line'),
});

const ALL = listOf(Object.values(IMAP));

const REQUEST = /^(\S+) (?:UID )?(\S+)/di;
const LOGIN = /^\S+ LOGIN "?((?<=")[^"]*|[^" ]+)"? "?((?<=")[^"]*|[^" ]+)/di;
const COMPLETION = /^([^\s*+]+) (OK|NO|BAD)\b/di;

function readLine(cursor: Cursor): void {
  if (cursor.fromClient) {
    readWithParts(cursor, IMAP.request, () => {
      previewParts(cursor, REQUEST, IMAP.request_tag, IMAP['request.command']);
      previewParts(cursor, LOGIN, IMAP['request.username'], IMAP['request.password']);
    });
  } else if (COMPLETION.test(unreadText(cursor, 64))) {
    readWithParts(cursor, IMAP.response, () =>
      previewParts(cursor, COMPLETION, IMAP.response_tag, IMAP['response.status']),
    );
  } else cursor.read(IMAP._line, cursor.remaining);
}

export const imap = tree({
  name: 'imap',
  column: 'IMAP',
  title: 'Internet Message Access Protocol',
  remembers: () => false,
  dissect(cursor, line) {
    const { rest } = cursor;
    cursor.note(IMAP.isrequest, Number(cursor.fromClient));
    if (cursor.isShown)
      summarize(
        cursor,
        line,
        textOf(rest.subarray(0, /[\r\n]|$/.exec(unreadText(cursor))?.index)) || `Data, ${octets(rest.length)}`,
      );
    if (cursor.needsAny(ALL)) cursor.repeat(() => withinLine(cursor, () => readLine(cursor)));
    else cursor.pass(cursor.remaining);
  },
});
