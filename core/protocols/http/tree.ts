import { field, fields, type FieldSpec } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { noteRequest, noteResponse } from '../../decode/fields/links.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf } from '../../decode/fields/spelling.ts';
import { ABSENT } from '../../decode/frame.ts';
import { CARRIAGE_RETURN, latin1, LINE_FEED, lineEnd, SPACE } from '../../decode/readers/text.ts';
import { withinLine } from '../common/payload.ts';
import { mayHaveVersion, statusAt, targetAt, targetEnd } from '../common/start-line.ts';
import { COLON, Framing, framingAfter, hasNoBody, httpStatusAt, VERSION } from './message.ts';

const METHODS = (
  'GET POST HEAD PUT DELETE OPTIONS PATCH CONNECT TRACE PROPFIND PROPPATCH MKCOL COPY MOVE LOCK UNLOCK REPORT SEARCH ' +
  'SUBSCRIBE UNSUBSCRIBE NOTIFY M-SEARCH'
).split(' ');
const PEEKED_LENGTH = 512;

/** The headers that Wireshark has a field for, which is named after them. */
const NAMED_HEADERS =
  'Accept Accept-Encoding Accept-Language Authorization Cache-Control Connection Content-Encoding Content-Type Cookie ' +
  'Date Host Last-Modified Location Proxy-Authenticate Proxy-Authorization Referer Sec-WebSocket-Accept ' +
  'Sec-WebSocket-Extensions Sec-WebSocket-Key Sec-WebSocket-Protocol Sec-WebSocket-Version Server Set-Cookie ' +
  'Transfer-Encoding Upgrade User-Agent WWW-Authenticate X-Forwarded-For';

const HTTP = fields('http', {
  request: field.flag('Is a request'),
  notification: field.flag('Is a notification'),
  response: field.flag('Is a response'),
  'request.method': field.text('Method'),
  'request.uri': field.text('Target'),
  'request.uri.path': field.text('Path'),
  'request.uri.query': field.text('Query'),
  'request.uri.query.parameter': field.text('One parameter'),
  'request.version': field.text('Version'),
  'request.full_uri': field.text('Full address'),
  'request.line': field.text('Header of a request'),
  'response.version': field.text('Version'),
  'response.code': field.number('Status'),
  'response.phrase': field.text('Reason'),
  'response.line': field.text('Header of a response'),
  content_length_header: field.text('Content-Length'),
  content_length: field.number('Content length', octets),
  cookie_pair: field.text('One cookie'),
  authbasic: field.text('Credentials'),
  _line: field.text('Header'),
  file_data: field.bytes('Body'),
  request_in: field.earlierFrame('Request in frame'),
  response_in: field.laterFrame('Response in frame', 'http.request_in'),
  time: field.duration('Response time'),
});
const LINKS = { request: HTTP.request_in, response: HTTP.response_in, time: HTTP.time };

const HEADERS = new Map(
  [
    HTTP.content_length_header,
    ...Object.values(
      fields(
        'http',
        Object.fromEntries(
          NAMED_HEADERS.split(' ').map((name) => [name.toLowerCase().replaceAll('-', '_'), field.text(name)]),
        ),
      ),
    ),
  ].map((spec) => [spec.label.toLowerCase(), spec]),
);

/** A status line, or a request line, which may run on past what is looked at. */
function startsMessage(bytes: Uint8Array, start: number, end: number): boolean {
  const target = targetAt(bytes, start, end);
  if (target === ABSENT) return statusAt(bytes, start, end, VERSION) !== 0;
  const stop = Math.min(end, start + PEEKED_LENGTH);
  return (
    METHODS.includes(latin1(bytes, start, target - 1)) &&
    mayHaveVersion(bytes, targetEnd(bytes, target, stop), stop, VERSION)
  );
}

export const startsHttp = ({ bytes, position, end }: Cursor): boolean => startsMessage(bytes, position, end);

/** The headers, and as much of the body as came with them. The rest of a body is not put together. */
function measure(bytes: Uint8Array, start: number, end: number): number {
  if (!startsMessage(bytes, start, end)) {
    const text = latin1(bytes, start, Math.min(end, start + 16));
    const mayStart =
      /^HTTP\/1\.\d( \d?\d?)?$/.test(text) || [VERSION, ...METHODS].some((word) => word.startsWith(text));
    return mayStart ? Measure.needsMore : Measure.noMessage;
  }
  const status = httpStatusAt(bytes, start, end);
  let framing: number = Framing.none;
  for (let at = lineEnd(bytes, start, end) + 1, feed; (feed = lineEnd(bytes, at, end)) < end; at = feed + 1) {
    if (feed - at > 1 || (feed > at && bytes[at] !== CARRIAGE_RETURN)) framing = framingAfter(framing, bytes, at, feed);
    else {
      const isOpenEnded = framing === Framing.chunked || (framing === Framing.none && !hasNoBody(status));
      return isOpenEnded ? end - start : Math.min(end, feed + 1 + Math.max(framing, 0)) - start;
    }
  }
  return Measure.needsMore;
}

/** Reads up to the next space, and past it. */
function readWord(cursor: Cursor, spec: FieldSpec): string {
  const space = cursor.rest.indexOf(SPACE);
  const word = cursor.take(space < 0 ? cursor.remaining : space);
  const text = latin1(word);
  if (spec.type !== 'number' || /^\d+$/.test(text))
    cursor.add(spec, word.length, spec.type === 'number' ? Number(text) : word);
  if (space >= 0) cursor.pass(1);
  return text;
}

const octetsOf = (text: string): Buffer => Buffer.from(text, 'latin1');

/** Returns the method and the target, or the version and the status. */
function readStartLine(cursor: Cursor, isResponse: boolean): string[] {
  const first = readWord(cursor, isResponse ? HTTP['response.version'] : HTTP['request.method']);
  const second = readWord(cursor, isResponse ? HTTP['response.code'] : HTTP['request.uri']);
  const query = isResponse ? -1 : second.indexOf('?');
  if (query >= 0) cursor.note(HTTP['request.uri.path'], octetsOf(second.slice(0, query)));
  if (query >= 0) cursor.note(HTTP['request.uri.query'], octetsOf(second.slice(query + 1)));
  if (query >= 0 && !cursor.isShown && cursor.needs(HTTP['request.uri.query.parameter']))
    for (const part of second.slice(query + 1).split('&'))
      if (part) cursor.note(HTTP['request.uri.query.parameter'], octetsOf(part));
  cursor.read(isResponse ? HTTP['response.phrase'] : HTTP['request.version'], cursor.remaining);
  return [first, second];
}

/** Unlike `trim`, it leaves 0xa0, which is part of many characters in UTF-8. */
function trimmed(text: string): string {
  let end = text.length;
  while (text.charCodeAt(end - 1) <= SPACE) end--;
  return text.slice(0, end).replace(/^[ \t]+/, '');
}

/** What is worked out from a header's value. */
function noteParts(cursor: Cursor, name: string, value: string): void {
  if (name === 'content-length' && /^\d+$/.test(value)) cursor.note(HTTP.content_length, Number(value));
  if (name === 'cookie' && !cursor.isShown)
    for (const pair of value.split(/; */)) cursor.note(HTTP.cookie_pair, octetsOf(pair));
  if (name.endsWith('authorization') && /^basic /i.test(value))
    cursor.note(HTTP.authbasic, Buffer.from(value.slice(6), 'base64'));
}

/** Returns the header's name in lower case and its value; nothing at the end of the headers. */
function readHeader(cursor: Cursor, anyHeader: FieldSpec, whole: Uint8Array): [string, string] | undefined {
  if (cursor.remaining === 0) return undefined;
  const text = cursor.take(cursor.remaining);
  const colon = text.indexOf(COLON);
  const name = latin1(text, 0, Math.max(colon, 0)).toLowerCase();
  const value = trimmed(latin1(text, colon + 1));
  const spec = HEADERS.get(name);
  if (spec && cursor.needs(spec)) cursor.add(spec, text.length, octetsOf(value));
  const line =
    spec && cursor.isShown
      ? undefined
      : cursor.add(anyHeader, text.length, whole, cursor.isShown ? textOf(octetsOf(value)) : '');
  if (line) line.label = colon > 0 ? textOf(text.subarray(0, colon)) : 'Line';
  noteParts(cursor, name, value);
  return [name, value];
}

function readMessage(cursor: Cursor, line: Headline): void {
  const isResponse = httpStatusAt(cursor.bytes, cursor.position, cursor.end) !== 0;
  let [method, target] = ['', ''];
  const start = cursor.group(isResponse ? 'Response' : 'Request', () =>
    withinLine(cursor, () => {
      const whole = cursor.isShown ? textOf(cursor.rest) : '';
      [method, target] = readStartLine(cursor, isResponse);
      return whole;
    }),
  );
  line.tone = isResponse && /^[45]/.test(target) ? 'problem' : 'web';
  summarize(cursor, line, start);
  cursor.note(isResponse ? HTTP.response : method === 'NOTIFY' ? HTTP.notification : HTTP.request);
  if (method !== 'NOTIFY') (isResponse ? noteResponse : noteRequest)(cursor, LINKS, 0);
  if (cursor.onlyRemembers) return;
  const anyHeader = HTTP[isResponse ? 'response.line' : method === 'NOTIFY' ? '_line' : 'request.line'];
  while (cursor.remaining > 0) {
    const { rest } = cursor;
    const whole = rest.subarray(0, rest.indexOf(LINE_FEED) + 1 || rest.length);
    const header = withinLine(cursor, () => readHeader(cursor, anyHeader, whole));
    if (!header) break;
    const [name, value] = header;
    if (name !== (isResponse ? 'content-type' : 'host')) continue;
    if (cursor.isShown) line.summary = `${start} (${textOf(octetsOf(value))})`;
    const isWhole = method === 'CONNECT' || /^https?:\/\//i.test(target);
    if (!isResponse) cursor.note(HTTP['request.full_uri'], octetsOf(isWhole ? target : `http://${value}${target}`));
  }
  const body = cursor.take(cursor.remaining);
  if (body.length > 0) cursor.add(HTTP.file_data, body.length, body, octets(body.length));
}

export const http = tree({
  name: 'http',
  column: 'HTTP',
  title: 'Hypertext Transfer Protocol',
  measure,
  body: HTTP.file_data,
  dissect: readMessage,
});
export const ssdp = tree({
  name: 'ssdp',
  column: 'SSDP',
  title: 'Simple Service Discovery Protocol',
  yields: ['http'],
  dissect: readMessage,
});
