import { field, fields } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf } from '../../decode/fields/spelling.ts';
import { previewParts, unreadText } from '../common/lines.ts';
import { readLines, withinLine } from '../common/payload.ts';

const POP = fields('pop', {
  request: field.marker('Request'),
  'request.command': field.text('Command'),
  'request.parameter': field.text('Parameter'),
  response: field.marker('Response'),
  'response.indicator': field.text('Status'),
  'response.description': field.text('Text'),
});
const REQUEST = [POP.request, POP['request.command'], POP['request.parameter']];
const RESPONSE = [POP.response, POP['response.indicator'], POP['response.description']];

function readFirstLine(cursor: Cursor, isResponse: boolean): string {
  const [whole, ...parts] = isResponse ? RESPONSE : REQUEST;
  return cursor.group(whole, () => {
    previewParts(cursor, /^([^ ]*) *(.*)/ds, ...parts);
    const text = cursor.take(cursor.remaining);
    return cursor.isShown ? textOf(text) : '';
  });
}

export const pop = tree({
  name: 'pop',
  column: 'POP',
  title: 'Post Office Protocol',
  remembers: () => false,
  dissect(cursor, line) {
    const status = /^(\+OK|-ERR)/.exec(unreadText(cursor, 4))?.[0];
    if (status === '-ERR') line.tone = 'problem';
    const isMessage = !status && !cursor.fromClient;
    summarize(
      cursor,
      line,
      isMessage ? `Data, ${octets(cursor.remaining)}` : withinLine(cursor, () => readFirstLine(cursor, !!status)),
    );
    readLines(cursor);
  },
});
