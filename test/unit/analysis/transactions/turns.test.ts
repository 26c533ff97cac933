import { describe, expect, it } from 'vitest';
import { childIndexOf } from '../../../../core/rmon/rmon2/protocol-dir.ts';
import { tlsRecord, TlsContent } from '../../../../core/sample/wire/tls.ts';
import { Orientation } from '../../../../core/analysis/transactions/transaction.ts';
import { Script } from '../../../support/exchanges.ts';
import { host6, zeros } from '../../../support/frames.ts';
import { testProbe } from '../../../support/probe.ts';
import { brief, briefs, measurementOf, milliseconds, track } from '../../../support/transactions.ts';

const ALERT = 21;
const hello = tlsRecord(TlsContent.handshake, zeros(500));
const data = (length: number) => tlsRecord(TlsContent.applicationData, zeros(length - 5));
const secured = () => new Script(443).open().client(0.02, hello).server(0.05, hello).client(0.06, data(64));
const HANDSHAKE = 'https 30 ms OK';

describe('TLS', () => {
  it("times the handshake and each turn, but not the handshake's last word or a goodbye", () => {
    const script = secured().ack(0.07, 'server').client(2, data(400)).server(2.2, data(3000)).server(2.25, data(900));
    const all = track(script.client(9, data(24)).server(9.01, data(24)).close(9.01));
    expect(all.map(brief)).toEqual([HANDSHAKE, 'https 250 ms OK']);
    expect(milliseconds(all[1].responseDelay)).toBe(200);
  });

  it('keeps a download whole across flow control, and gives it a throughput', () => {
    const script = secured().client(0.1, data(400));
    for (let part = 1; part <= 10; part++)
      script.server(0.1 + part / 10, zeros(20_000)).client(0.1 + part / 10, data(35));
    const [, download, ...more] = track(script);
    expect([brief(download), more]).toEqual(['https 1000 ms OK', []]);
    expect(download.responsiveness(Orientation.throughput)).toBeCloseTo(1600);
  });

  it('measures only the throughput of data that nobody asked for', () => {
    const [, push, ...more] = track(
      secured().ack(0.07, 'server').server(5, zeros(50_000)).server(5.5, zeros(50_000)).server(9, data(200)),
    );
    expect([push.hasOrientation(Orientation.transaction), push.hasOrientation(Orientation.throughput), more]).toEqual([
      false,
      true,
      [],
    ]);
  });

  it('fails on a fatal alert, a reset and silence', () => {
    const greeting = () => new Script(443).open().client(1, hello).ack(1.01, 'server');
    expect(briefs(greeting().server(1.02, tlsRecord(ALERT, [2, 40])))).toEqual(['https 20 ms Error reply']);
    expect(briefs(greeting().reset(1.5, 'server'))).toEqual(['https 500 ms Reset']);
    expect(briefs(greeting())).toEqual(['https 120000 ms Timed out']);
  });
});

describe('any other TCP application', () => {
  it('has a turn from the first octet that the client sends to the last that it gets', () => {
    const script = new Script(5432, { client: host6(1), server: host6(2) }).open().server(0.02, 'banner');
    script
      .client(1, 'sel')
      .client(1.1, 'ect')
      .server(1.3, 'one')
      .server(1.4, 'two')
      .client(1.5, 'next')
      .server(4, 'slow');
    expect(track(script).map((turn) => [turn.duration, turn.responseDelay].map(milliseconds))).toEqual([
      [400, 200],
      [2500, 2500],
    ]);
  });

  it('is not misled by repeats, keep-alives or a start in mid-connection', () => {
    const script = new Script(7777).client(0, 'first');
    const [answer] = script.tcp.send('server', 'answer');
    script.add(0.2, answer).client(0.3, 'second').add(0.35, answer).server(0.6, 'answer');
    expect(briefs(script)).toEqual(['tcp/7777 200 ms OK', 'tcp/7777 300 ms OK']);
  });

  it('does not take data that crossed the request for its answer', () => {
    const script = new Script(7777).open();
    const crossing = script.tcp.send('server', 'news');
    const [turn] = track(script.client(1, 'ask').add(1.001, crossing).server(1.2, 'answer'));
    expect(milliseconds(turn.responseDelay)).toBe(200);
  });

  it('sees no failure in messages that need no answer', () => {
    const script = new Script(7777).open();
    for (const time of [1, 5, 9]) script.client(time, zeros(300)).ack(time + 0.01, 'server');
    expect(briefs(script.close(20))).toEqual([]);
  });

  it("counts under a user's own protocol", () => {
    const probe = testProbe();
    const index = childIndexOf(probe.probe.directory.withLocalIndex(probe.localIndex('any.ip.tcp'))!, 7777);
    probe.set(index, { protocolDirDescr: 'billing', protocolDirStatus: 'createAndGo' });
    expect(briefs(new Script(7777).open().client(1, 'ask').server(1.2, 'answer'), probe)).toEqual([
      'billing 200 ms OK',
    ]);

    const row = `apmAppDirConfig.${probe.localIndex('any.ip.tcp.billing')}.1`;
    expect(probe.get(row)).toBeDefined();
    probe.set(index, { protocolDirStatus: 'destroy' });
    expect([
      probe.get(row),
      probe.walk('apmReportTransactionCount').size,
      probe.walk('apmTransactionAge').size,
    ]).toEqual([undefined, 0, 0]);
  });

  it('starts afresh when the ports are used again', () => {
    const first = new Script(7777).open().client(1, 'ask').server(1.1, 'answer').close(1.1);
    const second = new Script(7777, { clientSequence: 9e8, serverSequence: 77 })
      .open(2)
      .client(3, 'ask')
      .server(3.2, 'answer');
    expect(briefs([...first.frames, ...second.frames])).toEqual(['tcp/7777 100 ms OK', 'tcp/7777 200 ms OK']);
  });

  it('ends an answered turn with the capture, and leaves an unanswered one open', () => {
    const probe = testProbe();
    probe.feed(new Script(7777).open().client(1, 'ask').server(1.1, 'answer').frames);
    probe.feed(new Script(7778).open(1.2).client(1.3, 'ask').frames);
    probe.probe.endInput();
    const { ledger } = measurementOf(probe);
    expect([ledger.history.list().map(brief), ledger.open.length]).toEqual([['tcp/7777 100 ms OK'], 1]);
  });
});
