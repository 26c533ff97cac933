import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { RowStatus } from '../../../mibs/conventions.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { VLAN_IF_INDEX } from '../../../core/rmon/sources/sources.ts';
import {
  bytes,
  DEFAULT_START,
  host,
  host6,
  macOctets,
  packets,
  TcpConversation,
  udpFrame,
  zeros,
} from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

const [A, B, C, D] = [2, 3, 4, 5];
const START_MS = 10_000;
const frame = (text: string, vlan?: number, from = host(100)) => udpFrame({ from, to: host(101), vlan }, text);

beforeEach(
  () => void vi.useFakeTimers({ toFake: ['Date', 'performance', 'setTimeout'], now: DEFAULT_START * 1000 + START_MS }),
);
afterEach(() => void vi.useRealTimers());

/** Four captured interfaces. Interface n has host n's MAC address. */
function ports({ allowed = true, captureClockAhead = 0 } = {}) {
  const t = testProbe({ live: true });
  const { sources, registry, groups } = t.probe;
  for (const n of [A, B, C, D])
    sources.sinkFor(sources.add(n, 'live', { ...virtualLink(`eth${n}`, ''), mac: [...macOctets(host(n).mac)] }));
  const sent: [number, Buffer][] = [];
  if (allowed) groups.smon.portCopy.send = (ifIndex, copy) => sent.push([ifIndex, Buffer.from(copy)]) > 0;
  return {
    ...t,
    sent,
    copy: (...rows: number[][]) =>
      registry.set(rows.flatMap((index) => registry.assignments(index, { portCopyStatus: 'createAndGo' }))),
    receive: (ifIndex: number, captured: Buffer, originalLength?: number) =>
      packets([
        { time: (Date.now() + captureClockAhead) / 1000 - DEFAULT_START, bytes: captured, originalLength },
      ]).forEach(sources.sinkFor(sources.get(ifIndex)!)),
    status: (...index: number[]) => registry.read({ name: 'portCopyStatus' }, index),
  };
}

test('is refused until it is allowed, and pauses when that is taken back', () => {
  expect(() => ports({ allowed: false }).copy([A, B])).toThrow('--allow-port-copy');
  const t = ports();
  t.copy([A, B]);
  t.probe.groups.smon.portCopy.send = undefined;
  t.receive(A, frame('a'));
  expect([t.status(A, B), t.sent]).toEqual([RowStatus.labels.notReady, []]);
});

test('copies from many to many', () => {
  const t = ports();
  t.copy([A, C], [A, D], [B, C], [B, D]);
  const [a, b] = [frame('a'), frame('b')];
  t.receive(A, a);
  t.receive(B, b);
  t.receive(C, frame('c'));
  expect(t.sent).toEqual([
    [C, a],
    [D, a],
    [C, b],
    [D, b],
  ]);
});

test.each([
  ['copyRxOnly', ['in']],
  ['copyTxOnly', ['out']],
  ['copyBoth', ['in', 'out']],
])('%s can be set on an active row', (portCopyDirection, expected) => {
  const t = ports();
  t.copy([A, B]);
  t.set([A, B], { portCopyDirection });
  t.receive(A, frame('in'));
  t.receive(A, frame('out', undefined, host(A)));
  expect(t.sent.map(([, copy]) => String(copy.subarray(42)))).toEqual(expected);
});

test('a VLAN is a source but no destination; its frames are copied once, and never back to where they were seen', () => {
  const t = ports();
  t.receive(A, frame('first', 20));
  expect(() => t.copy([A, VLAN_IF_INDEX + 20])).toThrow('not a captured Ethernet interface');
  t.copy([VLAN_IF_INDEX + 20, C], [A, C]);
  const frames = [frame('a', 20), frame('b', 20)];
  t.receive(A, frames[0]);
  t.receive(B, frames[1]);
  t.receive(B, frame('other VLAN', 21));
  t.receive(C, frame('on the destination', 20));
  expect(t.sent).toEqual(frames.map((copy) => [C, copy]));
});

test('refuses loops, also within one request, and allows one that the same request breaks', () => {
  const t = ports();
  expect(() => t.copy([A, A])).toThrow('loop');
  expect(() => t.copy([A, B], [B, A])).toThrow('loop');
  t.copy([A, B], [B, C]);
  expect(() => t.copy([C, A])).toThrow('a copy from eth4 to eth2 would make a loop');
  const { registry } = t.probe;
  registry.set([
    ...registry.assignments([C, A], { portCopyStatus: 'createAndGo' }),
    ...registry.assignments([A, B], { portCopyStatus: 'destroy' }),
  ]);
  expect([...t.walk('portCopyStatus').keys()]).toEqual([`${B}.${C}`, `${C}.${A}`]);
});

test.each([0, -5, 5, -3000])('never copies a padded copy on another interface, with capture times %d ms off', (ms) => {
  const t = ports({ captureClockAhead: ms });
  t.copy([A, B], [C, D]);
  const short = frame('a');
  t.receive(A, short);
  vi.advanceTimersByTime(3);
  t.receive(C, bytes(short, zeros(60 - short.length)));
  expect(t.sent).toEqual([[B, short]]);
});

test('copies a frame from both of the interfaces that it passes', () => {
  const t = ports();
  t.copy([A, B], [C, D]);
  for (const order of [
    [A, C],
    [C, A],
    [A, C],
  ]) {
    for (const ifIndex of order) t.receive(ifIndex, frame('bridged'));
    vi.advanceTimersByTime(100);
  }
  expect(t.sent.map(([to]) => to)).toEqual([B, D, D, B, B, D]);
});

test("copies all of a sender's repeats, whatever their rhythm", () => {
  const rhythm = fc.array(fc.oneof(fc.nat(3), fc.nat(200), fc.nat(2500)), { minLength: 1, maxLength: 4 });
  const property = fc.property(rhythm, fc.integer({ min: 2, max: 150 }), (pauses, frames) => {
    const t = ports();
    t.copy([A, B]);
    for (let i = 0; i < frames; i++) {
      t.receive(A, frame('hello'));
      vi.advanceTimersByTime(pauses[i % pauses.length]);
    }
    vi.advanceTimersByTime(20_000);
    expect(t.sent).toHaveLength(frames);
  });
  fc.assert(property, { seed: 2613, numRuns: 12, examples: [[[100], 20]] });
});

/** A copy from A to B, and a network that brings each copy back to A, `times` over. */
function looped(tripMs: number, times = 1) {
  const t = ports();
  t.copy([A, B]);
  t.probe.groups.smon.portCopy.send = (ifIndex, copy) => {
    const echo = Buffer.from(copy);
    for (let i = 0; i < times; i++) setTimeout(() => t.receive(A, echo), tripMs);
    return t.sent.push([ifIndex, echo]) > 0;
  };
  return t;
}

test.each([
  [6, 1],
  [50, 1],
  [600, 1],
  [1200, 1],
  [50, 2],
])('ends a loop of %d ms that returns a copy %d times', (tripMs, times) => {
  const t = looped(tripMs, times);
  t.receive(A, frame('once'));
  vi.advanceTimersByTime(40_000);
  const copies = t.sent.length;
  expect(copies).toBeLessThan(times === 1 ? 12 : 5000);
  vi.advanceTimersByTime(10_000);
  expect(t.sent).toHaveLength(copies);
});

test("finds a loop under a sender's repeats, and then copies each frame once", () => {
  const t = looped(50);
  const sendFor = (seconds: number) => {
    for (let i = 0; i < 10 * seconds; i++) {
      for (const text of ['hello', `new at ${Date.now()}`]) t.receive(A, frame(text));
      vi.advanceTimersByTime(100);
    }
  };
  sendFor(5);
  t.sent.length = 0;
  sendFor(70);
  vi.advanceTimersByTime(5000);
  expect(t.sent).toHaveLength(1400);
});

test('counts drops by destination: frames that could not be sent, or were cut by the snap length', () => {
  const t = ports();
  t.copy([A, C], [B, C], [A, D]);
  t.receive(B, frame('cut'), 1000);
  t.probe.groups.smon.portCopy.send = (ifIndex) => ifIndex !== C;
  t.receive(A, frame('a'));
  expect(Object.fromEntries(t.walk('portCopyDestDropEvents'))).toEqual({
    [`${A}.${C}`]: 2,
    [`${B}.${C}`]: 2,
    [`${A}.${D}`]: 0,
  });
});

test('is notReady while a link is down, and then carries on', () => {
  const t = ports();
  const destination = t.probe.sources.get(B)!;
  t.copy([A, B]);
  destination.link = { ...destination.link, up: false };
  t.receive(A, frame('lost'));
  expect([t.status(A, B), t.sent]).toEqual([RowStatus.labels.notReady, []]);
  expect(() => t.copy([C, B])).toThrow('eth3 is down');
  destination.link = { ...destination.link, up: true };
  t.receive(A, frame('copied'));
  expect([t.status(A, B), t.sent.length]).toEqual([RowStatus.labels.active, 1]);
});

test('sends a frame that offloads merged as the segments that it stands for', () => {
  const property = fc.property(
    fc.uint8Array({ minLength: 1, maxLength: 9000, size: 'max' }),
    fc.boolean(),
    (data, v6) => {
      const t = ports();
      t.copy([A, B]);
      const end = v6 ? host6 : host;
      const cut = (segmentSize: number) =>
        new TcpConversation({
          client: end(100),
          server: end(101, 80),
          vlan: 7,
          clientSequence: 2 ** 32 - 2000,
          segmentSize,
        }).send('client', data);
      t.receive(A, cut(65000)[0]);
      expect(t.sent.map(([, copy]) => copy.toString('hex'))).toEqual(
        cut(v6 ? 1440 : 1460).map((copy) => copy.toString('hex')),
      );
    },
  );
  fc.assert(property, { seed: 2613, numRuns: 15 });
});
