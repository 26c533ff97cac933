import { type Cursor, octets, textOf } from '../../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const [CR, LF, SPACE, COLON] = [13, 10, 32, 58];
const METHODS = 'GET|POST|HEAD|PUT|DELETE|OPTIONS|PATCH|CONNECT|TRACE|PROPFIND|NOTIFY|M-SEARCH';
const PEEKED_LENGTH = 512;
const latin1 = new TextDecoder('latin1');
/** A status line, or a request line, which may run on past what is looked at. */
const START = new RegExp(`^(?:HTTP/1\\.[01] \\d{3}|(?:${METHODS}) [^ \\r\\n]+(?: HTTP/1\\.|$))`);

/** The headers that Wireshark has a field for, which is named after them. */
const NAMED_HEADERS = new Set([
  'accept',
  'accept-encoding',
  'accept-language',
  'authorization',
  'cache-control',
  'connection',
  'content-encoding',
  'content-type',
  'cookie',
  'date',
  'host',
  'last-modified',
  'location',
  'referer',
  'server',
  'set-cookie',
  'transfer-encoding',
  'upgrade',
  'user-agent',
  'www-authenticate',
  'x-forwarded-for',
]);

function fieldNameOf(header: string): string {
  if (header === 'content-length') return 'http.content_length_header';
  return NAMED_HEADERS.has(header) ? `http.${header.replaceAll('-', '_')}` : '';
}

export const startsHttp = (cursor: Cursor): boolean =>
  START.test(latin1.decode(cursor.rest.subarray(0, PEEKED_LENGTH)));

/** Lets `read` see one line without its ending, then moves to the next. */
export function withinLine<Result>(cursor: Cursor, read: () => Result): Result {
  const { rest } = cursor;
  const feed = rest.indexOf(LF);
  const length = feed < 0 ? rest.length : feed - (rest[feed - 1] === CR ? 1 : 0);
  const result = cursor.within(length, read);
  if (feed >= 0) cursor.take(feed + 1 - length);
  return result;
}

function readWord(cursor: Cursor, name: string, label: string): string {
  const space = cursor.rest.indexOf(SPACE);
  const word = cursor.text(space < 0 ? cursor.remaining : space, name, label);
  if (space >= 0) cursor.take(1);
  return word;
}

function readStartLine(cursor: Cursor, isResponse: boolean): string {
  const whole = textOf(cursor.rest);
  if (isResponse) {
    readWord(cursor, 'http.response.version', 'Version');
    readWord(cursor, 'http.response.code', 'Status');
    cursor.text(cursor.remaining, 'http.response.phrase', 'Reason');
  } else {
    readWord(cursor, 'http.request.method', 'Method');
    readWord(cursor, 'http.request.uri', 'Target');
    cursor.text(cursor.remaining, 'http.request.version', 'Version');
  }
  return whole;
}

/** Returns the header's name in lower case and its value; the name is empty at the end of the headers. */
function readHeader(cursor: Cursor): [string, string] {
  if (cursor.remaining === 0) return ['', ''];
  const text = cursor.take(cursor.remaining);
  const colon = text.indexOf(COLON);
  const label = colon > 0 ? textOf(text.subarray(0, colon)) : 'Line';
  const value = textOf(text.subarray(colon + 1)).trim();
  cursor.add(text.length, fieldNameOf(label.toLowerCase()), label, value);
  return [label.toLowerCase(), value];
}

export const http: Protocol = {
  name: 'http',
  column: 'HTTP',
  title: 'Hypertext Transfer Protocol',
  dissect(cursor, line) {
    const isResponse = textOf(cursor.rest.subarray(0, 5)) === 'HTTP/';
    const start = cursor.group('', isResponse ? 'Response' : 'Request', () =>
      withinLine(cursor, () => readStartLine(cursor, isResponse)),
    );
    line.tone = isResponse && /^\S+ [45]/.test(start) ? 'problem' : 'web';
    summarize(cursor, line, start);
    while (cursor.remaining > 0) {
      const [header, value] = withinLine(cursor, () => readHeader(cursor));
      if (header === '') break;
      if (header === (isResponse ? 'content-type' : 'host')) line.summary = `${start} (${value})`;
    }
    const body = cursor.take(cursor.remaining);
    if (body.length > 0) cursor.add(body.length, '', 'Body', body.length, octets(body.length));
  },
};

export const ssdp: Protocol = { ...http, name: 'ssdp', column: 'SSDP', title: 'Simple Service Discovery Protocol' };
