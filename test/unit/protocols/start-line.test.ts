import { expect, test } from 'vitest';
import { ABSENT } from '../../../core/decode/frame.ts';
import {
  isRequestLine,
  mayHaveVersion,
  statusAt,
  targetAt,
  targetEnd,
} from '../../../core/protocols/common/start-line.ts';
import { Random } from '../../../core/sample/random.ts';

const VERSION = 'HTTP/1.';
const LINES = [
  'GET /a HTTP/1.1',
  'M-SEARCH * HTTP/1.1',
  'GET_PARAMETER /a b HTTP/1.0',
  'ABCDEFGHIJKLMNOPQRST / HTTP/1.1',
  'HTTP/1.1 204 No Content',
  'HTTP/1.0 503',
];

test('a start line, whole, cut or damaged, is read as its grammar says, and no further than its end', () => {
  const random = new Random(9112);
  const found = { requests: 0, responses: 0 };
  for (let round = 0; round < 20_000; round++) {
    const letters = [...LINES[round % LINES.length]];
    if (random.chance(0.5)) letters[random.integer(0, letters.length - 1)] = ' \r\naZ-/5'[random.integer(0, 7)];
    const whole = letters.join('');
    const line = random.chance(0.5) ? whole : whole.slice(0, random.integer(0, whole.length));
    const [bytes, start, end] = [Buffer.from(`AB${whole}`), 2, 2 + line.length];

    const method = /^[A-Z][A-Z_-]{2,19} /.exec(line)?.[0];
    const target = targetAt(bytes, start, end);
    const isRequest = method !== undefined && / HTTP\/1\.\d$/.test(line);
    const status = Number(/^HTTP\/1\.[^] (\d{3})/.exec(line)?.[1] ?? 0);
    const rest = line.slice(method?.length).replace(/^[^ \r\n]*/, '');
    const read = {
      target,
      isRequest: isRequestLine(bytes, start, end, VERSION),
      status: statusAt(bytes, start, end, VERSION),
      goesOn: target !== ABSENT && mayHaveVersion(bytes, targetEnd(bytes, target, end), end, VERSION),
    };
    const goesOn = method !== undefined && ` ${VERSION}`.startsWith(rest.slice(0, VERSION.length + 1));
    const expected = { target: method ? start + method.length : ABSENT, isRequest, status, goesOn };
    if (JSON.stringify(read) !== JSON.stringify(expected)) expect(read, JSON.stringify(line)).toEqual(expected);
    found.requests += Number(isRequest);
    found.responses += Number(status !== 0);
  }
  expect(Math.min(found.requests, found.responses)).toBeGreaterThan(2000);
});
