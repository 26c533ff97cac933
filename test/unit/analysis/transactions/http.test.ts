import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TcpFlag } from '../../../../core/decode/frame.ts';
import { Orientation } from '../../../../core/analysis/transactions/transaction.ts';
import { dnsExchange, httpExchange, inOrder, request, response, Script } from '../../../support/exchanges.ts';
import { host, host6 } from '../../../support/frames.ts';
import { testProbe } from '../../../support/probe.ts';
import { brief, briefs, measurementOf, milliseconds, track } from '../../../support/transactions.ts';

const opened = (options?: ConstructorParameters<typeof Script>[1]) => new Script(80, options).open();
const head = (...lines: string[]) => `${lines.join('\r\n')}\r\n\r\n`;
const CHUNKED = head('HTTP/1.1 200 OK', 'transfer-encoding: gzip, Chunked');

describe('where a transaction starts and ends', () => {
  it.each([
    ['IPv4', host],
    ['IPv6', host6],
  ])("runs from the request's first octet to the response's last, over %s", (_, end) => {
    const answer = response(200, 'x'.repeat(3000));
    const script = opened({ client: end(1), server: end(2) });
    script.client(1, 'GET /re').client(1.02, 'port?id=1 HTTP/1.1\r\nHost: a\r').client(1.05, '\n\r\n');
    const [one, ...more] = track(script.server(1.25, answer.slice(0, 1440)).server(1.3, answer.slice(1440)));
    expect([brief(one), more]).toEqual(['http GET 300 ms OK', []]);
    expect([one.responseDelay, one.roundTrip, one.serverTime].map(milliseconds)).toEqual([200, 10, 190]);
    expect(one).toMatchObject({ replyCode: 200, responseOctets: answer.length, serverPort: 80, clientPort: 40000 });
  });

  it('matches pipelined requests in order, each under its verb', () => {
    const post = head('POST /b HTTP/1.1', 'Content-Length: 18') + 'GET / HTTP/1.1\r\n\r\n';
    const script = opened().client(1, request('/a') + post + request('/c', 'HEAD') + request('/d', 'PATCH'));
    script.server(1.1, response()).server(1.2, response(204, '') + head('HTTP/1.1 200 OK', 'Content-Length: 999'));
    expect(briefs(script.server(1.4, response(503)))).toEqual([
      'http GET 100 ms OK',
      'http POST 200 ms OK',
      'http HEAD 200 ms OK',
      'http 400 ms Error reply',
    ]);
  });

  it('ends a chunked response after its trailers', () => {
    const script = opened()
      .client(1, request())
      .server(1.1, `${CHUNKED}1A;x=y\r\n${'0\r\n\r\n'.padEnd(26)}\r\n`);
    expect(briefs(script.server(1.2, '0\r\nExpires: 0\r\n').server(1.3, '\r\n'))).toEqual(['http GET 300 ms OK']);
  });

  it('ends a response without a length with its last data, once the server closes', () => {
    const script = opened().client(1, request()).server(1.1, head('HTTP/1.0 200 OK')).server(3.5, 'body');
    expect(briefs(script.close(5, 'server'))).toEqual(['http GET 2500 ms OK']);
  });

  it('waits past 100 Continue, and leaves the upload out of the response time', () => {
    const script = opened().client(1, head('PUT / HTTP/1.1', 'Expect: 100-continue', 'Content-Length: 4'));
    const [put] = track(script.server(1.01, head('HTTP/1.1 100 Continue')).client(1.5, 'data').server(1.6, response()));
    expect([brief(put), milliseconds(put.responseDelay)]).toEqual(['http PUT 600 ms OK', 100]);
  });

  it.each([
    ['CONNECT a:443 HTTP/1.1', 200, 'http CONNECT 50 ms OK'],
    ['GET /socket HTTP/1.1', 101, 'http GET 50 ms OK'],
  ])('measures nothing in the tunnel after %s', (line, status, expected) => {
    const script = opened()
      .client(1, head(line))
      .server(1.05, head(`HTTP/1.1 ${status} Go`));
    expect(briefs(script.client(2, request()).server(2.1, response()))).toEqual([expected]);
  });

  it('is recognized on any port', () => {
    const script = new Script(7777).open().client(1, request() + request());
    expect(briefs(script.server(1.1, response()).server(1.2, response(500)))).toEqual([
      'tcp/7777 100 ms OK',
      'tcp/7777 200 ms Error reply',
    ]);
  });

  it('gives a large transfer a throughput as well', () => {
    const answer = response(200, 'x'.repeat(250_000));
    const [small, large] = track(opened().client(1, request().repeat(2)).server(2, response()).server(3, answer));
    expect([small, large].map((one) => one.hasOrientation(Orientation.throughput))).toEqual([false, true]);
    expect(large.responsiveness(Orientation.throughput)).toBeCloseTo((answer.length * 8) / 2000);
  });

  it("counts a pause in the middle of a response as the server's time", () => {
    const [one] = track(opened().client(1, request()).server(1.01, CHUNKED).server(1.52, '0\r\n\r\n'));
    expect([one.duration, one.serverTime].map(milliseconds)).toEqual([520, 500]);
  });
});

describe('on a path that loses and reorders', () => {
  it('counts a repeated request once, and its delay as the network’s', () => {
    const script = opened();
    const asked = script.tcp.send('client', request());
    const [one, ...more] = track(script.add(1, asked).add(1.3, asked).server(1.35, response()));
    expect([brief(one), one.retransmissions, milliseconds(one.serverTime), more]).toEqual([
      'http GET 350 ms OK',
      1,
      40,
      [],
    ]);
  });

  it('ends a response when its lost segment comes', () => {
    const script = opened({ segmentSize: 20 }).client(1, request());
    const [first, lost, ...rest] = script.tcp.send('server', response(200, 'x'.repeat(60)));
    const [one] = track(script.add(1.1, first, rest).add(1.4, lost).add(1.6, lost));
    expect([brief(one), one.retransmissions, milliseconds(one.serverTime)]).toEqual(['http GET 400 ms OK', 1, 90]);
  });

  it('takes a quick swap for no retransmission', () => {
    const script = opened({ segmentSize: 30 }).client(1, request());
    const [first, second] = script.tcp.send('server', response(500));
    const [one] = track(script.add(1.1, second).add(1.101, first));
    expect([brief(one), one.retransmissions]).toEqual(['http GET 101 ms Error reply', 0]);
  });

  it('finds the same transactions however the segments are cut, repeated and shuffled', () => {
    const asked = request('/a') + head('POST /b HTTP/1.1', 'Content-Length: 5') + 'hello' + request('/c', 'HEAD');
    const answers = `${CHUNKED}3\r\nabc\r\n0\r\n\r\n${response(500, 'x'.repeat(90))}${head('HTTP/1.1 304 Same')}`;
    const probe = testProbe();
    const { history } = measurementOf(probe).ledger;
    let run = 0;
    const order = fc.array(fc.nat(), { minLength: 60, maxLength: 60 });
    const property = fc.property(fc.integer({ min: 4, max: 200 }), order, fc.boolean(), (segmentSize, keys, wraps) => {
      const sequences = wraps ? { clientSequence: 2 ** 32 - 50, serverSequence: 2 ** 31 - 50 } : {};
      const script = new Script(80, { client: host(1, 40000 + ++run), segmentSize, ...sequences }).open(run);
      const shuffled = (frames: Buffer[]) =>
        [...frames, ...frames.filter((_, i) => keys[i] % 4 === 0)]
          .map((frame, i) => ({ frame, key: keys[i % keys.length] }))
          .sort((a, b) => a.key - b.key)
          .map(({ frame }) => frame);
      script.add(run + 0.1, shuffled(script.tcp.send('client', asked)));
      probe.feed(script.add(run + 0.3, shuffled(script.tcp.send('server', answers))).frames);
      expect(
        history
          .list()
          .slice(3 * run - 3)
          .map(brief),
      ).toEqual(['http GET 200 ms OK', 'http POST 200 ms Error reply', 'http HEAD 200 ms OK']);
    });
    fc.assert(property, { seed: 3729, numRuns: 200, endOnFailure: true });
  });
});

describe('in a capture that lacks something', () => {
  it('starts in the middle of a connection, and of a response', () => {
    const script = new Script(80).server(0, 'the end of a body').client(1, request()).ack(1.02, 'server');
    const [one, ...more] = track(script.server(1.2, response(404)));
    expect([brief(one), milliseconds(one.roundTrip), more]).toEqual(['http GET 200 ms OK', 20, []]);
  });

  it('passes over a segment that only the capture lost', () => {
    const script = opened().client(1, request());
    const [first, , last] = script.tcp.send('server', response(200, 'x'.repeat(4000)));
    script.add(1.1, first).add(1.2, last).ack(1.3, 'client').client(2, request()).server(2.05, response());
    expect(briefs(script)).toEqual(['http GET 200 ms OK', 'http GET 50 ms OK']);
  });

  it('keeps verbs and statuses with a snap length of 96', () => {
    const script = opened()
      .client(1, request(`/${'x'.repeat(99)}`))
      .server(1.1, response(500, 'x'.repeat(3000)));
    script.client(2, request(`/${'x'.repeat(99)}`, 'DELETE')).server(2.2, response(200, 'x'.repeat(99)));
    const cut = script.frames.map(({ time, bytes }) => ({
      time,
      bytes: bytes.subarray(0, 96),
      originalLength: bytes.length,
    }));
    expect(briefs(cut)).toEqual(['http GET 100 ms Error reply', 'http DELETE 200 ms OK']);
  });

  it('counts no retransmission where a mirror port shows every frame twice', () => {
    const once = inOrder(httpExchange({ start: 0, seconds: 0.2 }), dnsExchange({ start: 1, seconds: 0.02 }));
    const twice = once.flatMap(({ time, bytes }, i) =>
      [0, 1e-5].map((lag) => ({ time: time + i * 2e-5 + lag, bytes })),
    );
    expect(track(twice).map((one) => [brief(one), one.retransmissions])).toEqual([
      ['http GET 200 ms OK', 0],
      ['dns 20 ms OK', 0],
    ]);
  });

  it('sees no time-out where capture was down while the request waited', () => {
    const probe = testProbe();
    probe.feed(opened().client(1, request()).frames);
    probe.source.addGap(2e6, 60e6);
    expect(briefs(dnsExchange({ start: 61, seconds: 20 }), probe)).toEqual(['dns 10000 ms Timed out']);
  });

  it("blames no server when it has only the client's side", () => {
    const script = opened().client(1, request()).close(3);
    expect(briefs(script.frames.filter(({ bytes }) => bytes[29] === 1))).toEqual([]);
  });
});

describe('failures', () => {
  const asked = () => opened().client(1, request()).ack(1.01, 'server');
  const syn = () => {
    const script = new Script(80);
    return script.add(0, script.tcp.segment('client', TcpFlag.syn));
  };

  it.each([
    ['a refused connection', () => syn().reset(0.01, 'server'), 'http 10 ms Refused'],
    ['a SYN without an answer', syn, 'http 30000 ms Timed out'],
    ['silence', asked, 'http GET 120000 ms Timed out'],
    ['a reset', () => asked().reset(1.5, 'server'), 'http GET 500 ms Reset'],
    ['a client that gives up', () => asked().close(31), 'http GET 30000 ms Closed early'],
    [
      'half a body',
      () => asked().server(1.1, response().slice(0, -2)).close(1.2, 'server'),
      'http GET 200 ms Closed early',
    ],
    ['a 5xx reply', () => asked().server(1.1, response(502)), 'http GET 100 ms Error reply'],
  ])('include %s', (_, script, expected) => expect(briefs(script())).toEqual([expected]));

  it('leave out a slow answer, an unused connection, and a request that the client drops at once', () => {
    expect(briefs(asked().server(111, response()))).toEqual(['http GET 110000 ms OK']);
    expect(briefs(opened().close(5))).toEqual([]);
    expect(briefs(asked().reset(1.1, 'client'))).toEqual([]);
  });

  it('take every request that waits in a pipeline', () => {
    expect(briefs(asked().client(1.1, request()).reset(2, 'server'))).toEqual([
      'http GET 1000 ms Reset',
      'http GET 900 ms Reset',
    ]);
  });
});
