import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { RowStatus } from '../../../../mibs/conventions.ts';
import { ECHO_WINDOW } from '../../../../core/rmon/smon/own-copies.ts';
import { virtualLink } from '../../../../core/rmon/sources/link.ts';
import { VLAN_IF_INDEX } from '../../../../core/rmon/sources/sources.ts';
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
} from '../../../support/frames.ts';
import { testProbe } from '../../../support/probe.ts';

const [A, B, C, D] = [2, 3, 4, 5];
const frame = (text: string, vlan?: number, from = host(100)) => udpFrame({ from, to: host(101), vlan }, text);

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: DEFAULT_START * 1000 }));
afterEach(() => void vi.useRealTimers());

/** Four captured interfaces. Interface n has host n's MAC address. */
function ports({ allowed = true } = {}) {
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
      packets([{ time: Date.now() / 1000 - DEFAULT_START, bytes: captured, originalLength }]).forEach(
        sources.sinkFor(sources.get(ifIndex)!),
      ),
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

test('never copies a copy, even one that a cable brings back padded', () => {
  const t = ports();
  t.copy([A, B], [B, C]);
  const short = frame('a');
  t.receive(A, short);
  vi.advanceTimersByTime(3);
  t.receive(B, short);
  t.receive(A, bytes(short, zeros(60 - short.length)));
  expect(t.sent).toEqual([[B, short]]);
});

test("copies a sender's own repeats once no copy can explain them", () => {
  const t = ports();
  t.copy([A, B]);
  for (let i = 0; i < 3; i++) {
    t.receive(A, frame('hello'));
    vi.advanceTimersByTime(ECHO_WINDOW + 1);
  }
  expect(t.sent).toHaveLength(3);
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
