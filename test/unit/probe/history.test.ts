import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { MAX_SLICES } from '../../../core/history/feed/slices.ts';
import { readHistory } from '../../../core/history/store/store.ts';
import { HOUR, MINUTE } from '../../../core/history/time.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { openApplication, openFrames } from '../../support/api.ts';
import { dnsExchange } from '../../support/exchanges.ts';
import { at, DEFAULT_START, host, packets, udpFrame } from '../../support/frames.ts';
import { NOON, totalsOf } from '../../support/history.ts';

afterEach(() => void vi.useRealTimers());

const datagram = () => udpFrame({ from: host(1), to: host(2, 7777) }, new Uint8Array(54));

/** The app with a live source of the test's own, and with the host's time, in seconds from noon, in the test's hands. */
function liveApp(stateDir?: string, now = NOON) {
  vi.useFakeTimers({ now, toFake: ['Date', 'performance', 'setInterval', 'clearInterval'] });
  const { application, client } = openApplication(stateDir);
  const { history, workspace } = application;
  const { probe } = workspace.live;
  const messages = [];
  application.notices.listen((notice) => notice.kind === 'message' && messages.push(notice.text));
  history.start();
  const source = probe.sources.add(9000, 'live', virtualLink('test0', 'test0'));
  const sink = probe.sources.sinkFor(source);
  const until = (seconds) => vi.advanceTimersByTime(Math.max(0, NOON + seconds * 1000 - Date.now()));
  function receive(frames) {
    for (const packet of packets(frames, { start: NOON / 1000 })) {
      until(packet.seconds + packet.nanoseconds / 1e9 - NOON / 1000);
      sink(packet);
    }
  }
  const onDisk = (use = totalsOf) => readHistory(history.folder, expect.unreachable, use);
  const byMinute = async () =>
    (await history.ask('groups', { by: ['minute'] })).rows
      .map(({ minute, packets }) => [(minute - NOON) / MINUTE, packets])
      .sort(([a], [b]) => a - b);
  return { application, client, history, probe, source, sink, messages, until, receive, onDisk, byMinute };
}

it('cuts slices and the curve by time stamps, writes each minute at its end, and the rest at a stop', async () => {
  const { application, history, sink, until, receive, onDisk, byMinute } = liveApp();
  receive([...at(1, datagram()), ...dnsExchange({ start: 2, seconds: 0.01 })]);
  expect(await byMinute()).toEqual([[0, 3]]);
  // It arrives after the end of its minute.
  until(60.1);
  sink(packets(at(59.999, datagram()), { start: NOON / 1000 })[0]);
  receive(at(60, datagram(), datagram()));
  expect(await byMinute()).toEqual([
    [0, 4],
    [1, 2],
  ]);
  expect(await onDisk()).toMatchObject({ connections: 2, packets: 4 });

  expect(await history.ask('connections', { top: 1 })).toMatchObject([
    {
      source: 'test0',
      start: NOON + 1000,
      end: NOON + MINUTE,
      application: 'udp/7777',
      clientOctets: 400,
      resets: null,
    },
  ]);
  const curve = await history.ask('curve', { range: { from: NOON + 58_000, to: NOON + 62_000 } });
  expect(curve.packets).toEqual([0, 1, 2, null]);
  expect((await history.ask('responses', { by: ['application', 'server'] })).rows).toMatchObject([
    { application: 'dns', server: expect.stringMatching(/^10\./), transactions: 1, failures: 0 },
  ]);
  receive(at(61, datagram()));
  await application.close();
  expect(await onDisk()).toMatchObject({ connections: 2, packets: 7 });
});

it('has gaps for a stopped capture and for sleep, and loses nothing when the clock is set back', async () => {
  const { history, source, sink, until, receive, byMinute } = liveApp();
  receive(at(1, datagram()));
  until(10.5);
  source.interrupt();
  until(20);
  source.resume();
  until(30.9);
  vi.setSystemTime(NOON + HOUR);
  receive(at(3600, datagram()));
  until(3605);
  const spans = await history.ask('captured', { range: { from: NOON, to: NOON + 2 * HOUR } });
  expect(spans.map(({ from, to }) => [(from - NOON) / 1000, (to - NOON) / 1000])).toEqual([
    [0, 10],
    [20, 30],
    [3600, 3605],
  ]);

  vi.setSystemTime(NOON + 40_000);
  until(42);
  sink(packets(at(42, datagram()), { start: NOON / 1000 })[0]);
  expect(await byMinute()).toEqual([
    [0, 2],
    [60, 1],
  ]);
});

it('keeps nothing from while it is off or from before an erasing, and remembers its switch', async () => {
  const { application, history, receive, byMinute } = liveApp();
  receive(at(1, datagram()));
  expect(history.needsNotice).toBe(true);
  history.acknowledge();
  history.configure({ on: false });
  receive(at(2, datagram()));
  history.configure({ on: true });
  expect(history.needsNotice).toBe(false);
  receive(at(3, datagram()));
  expect(await byMinute()).toEqual([[0, 2]]);

  receive(at(4, datagram()));
  await history.erase();
  expect(history.usage.bytes).toBe(0);
  receive(at(5, datagram()));
  expect((await history.ask('groups', { by: [] })).rows).toMatchObject([{ connections: 1, packets: 1 }]);
  history.configure({ on: false });
  await application.close();
  expect(liveApp(application.store.folder).history.settings.on).toBe(false);
});

it('shows a page nothing of a range once it is erased', async () => {
  const first = liveApp();
  first.receive(at(1, datagram()));
  await first.application.close();
  const { client } = liveApp(first.application.store.folder, NOON + HOUR);
  const question = { session: 'live', source: 9000, range: { from: NOON, to: NOON + MINUTE }, query: {} };
  const packets = async () => (await client.call('connections.list', question)).all.packets;
  expect(await packets()).toBe(1);
  await client.call('history.erase', {});
  expect(await packets()).toBe(0);
});

it('pauses with one notice while it cannot write, and then catches up', async () => {
  const { history, messages, until, receive, onDisk } = liveApp();
  receive(at(1, datagram()));
  await history.keepAll();
  const scratch = join(history.folder, 'scratch');
  rmSync(scratch, { recursive: true });
  writeFileSync(scratch, '');
  for (const second of [2, 3]) {
    receive(at(second, datagram()));
    await history.keepAll();
  }
  expect(messages).toEqual([expect.stringMatching(/^The history is paused: .* Capture goes on\.$/)]);
  rmSync(scratch);
  until(62);
  await expect.poll(() => history.problem).toBeUndefined();
  expect(messages[1]).toBe('The history is being kept again.');
  expect(await onDisk()).toMatchObject({ packets: 3 });
});

it('sums the smallest connections of a flood, so that the totals hold', () => {
  const { probe, history, sink } = liveApp();
  const [packet] = packets(at(0, datagram()), { start: NOON / 1000 });
  const count = MAX_SLICES + 100;
  for (let n = 0; n < count; n++) {
    new DataView(packet.bytes.buffer, packet.bytes.byteOffset).setUint32(26, 0x0b000000 + n);
    sink(packet);
  }
  const { slices, sums } = history.feed.cut();
  expect(slices.length).toBeLessThan(MAX_SLICES);
  expect(slices.length + sums[0].summed).toBe(count);
  expect(100 * slices.length + sums[0].clientOctets).toBe(probe.sources.get(9000).totals.total('octets'));
});

it('has response times and the event log for a range after a restart', async () => {
  const first = liveApp();
  const side = (threshold) => ({ threshold, log: true, trap: false, desktop: false });
  const sampling = { variable: 'etherStatsPkts.9000', interval: 10, isDelta: true, startup: 'rising' };
  await first.client.call('alarms.save', {
    session: 'live',
    name: 'Busy',
    ...sampling,
    rising: side('1'),
    falling: side('0'),
  });
  first.receive([...dnsExchange({ start: 1, seconds: 0.02 }), ...dnsExchange({ start: 71, seconds: 0.3 })]);
  const minute = (number) => ({ from: NOON + number * MINUTE, to: NOON + (number + 1) * MINUTE });
  const log = async ({ client }, range) =>
    (await client.call('events.log', { session: 'live', range, query: {} })).rows;
  const logged = await log(first, minute(0));
  expect(logged).toMatchObject([{ cause: 'rising', name: 'Busy' }, { cause: 'falling' }]);
  await first.application.close();

  const next = liveApp(first.application.store.folder, NOON + HOUR);
  expect([await log(next), await log(next, minute(0)), await log(next, minute(1))]).toEqual([logged, logged, []]);
  const question = { session: 'live', source: 1, orientation: 1, by: 'application' };
  expect(await next.client.call('history.responseTimes', { ...question, range: minute(1) })).toMatchObject({
    figures: { transactions: 1, mean: 300 },
    rows: [{ key: 'dns' }],
  });
});

it("has a file's response times for a range that is exact to the frame", async () => {
  const { call } = await openFrames([1, 2, 3].flatMap((start) => dnsExchange({ start, seconds: start / 10 })));
  const start = DEFAULT_START * 1000;
  const ask = (from, to) =>
    call('history.responseTimes', { range: { from: start + from, to: start + to }, orientation: 1, by: 'server' });
  expect(await ask(2200, 3301)).toMatchObject({ figures: { mean: 250, max: 300 }, rows: [{ transactions: 2 }] });
  expect((await ask(1100, 2200)).figures).toMatchObject({ transactions: 1, mean: 100 });
  expect((await ask(0, 4000)).figures).toEqual((await call('applications.overview')).overall);
});
