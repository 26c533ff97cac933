import { expect, test } from 'vitest';
import { httpReading } from '../../../core/protocols/http/reader.ts';

/** The statuses of the requests that a reader sees through, once it has started. */
function statusesOf(request: string, response: string): number[] {
  const [statuses, one]: [number[], any] = [[], { command: 0 }];
  const ignore = () => undefined;
  const reader = httpReading.create({
    answerable: one,
    begin: () => one,
    name: ignore,
    sent: ignore,
    received: ignore,
    finish: () => statuses.push(one.status),
    timer: { fetches: () => false, replied: (_: unknown, status: number) => (one.status = status) },
  } as any);
  const read = (fromClient: boolean, line: string) =>
    reader.read(fromClient, Buffer.from(`${line}\r\n\r\n`), 0, line.length + 4);
  if (read(true, request)) read(false, response);
  return statuses;
}

test.each([
  ['Get / HTTP/1.1', 'HTTP/1.1 204 No Content'],
  ['X2 / HTTP/1.1', 'HTTP/1.1 204 No Content'],
  ['GET / http/1.1', 'HTTP/1.1 204 No Content'],
  ['GET / HTTP/1.1', 'Http/1.1 204 No Content'],
])('a connection that is known to be HTTP is followed through %j and %j', (request, response) => {
  expect(statusesOf(request, response)).toEqual([204]);
});

test('a line without the version loses the place', () => {
  expect(statusesOf('GET / SIP/2.0 and more', 'HTTP/1.1 204 No Content')).toEqual([]);
});
