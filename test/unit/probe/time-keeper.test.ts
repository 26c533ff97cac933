import { expect, onTestFinished, test, vi } from 'vitest';
import { Clock, SECOND } from '../../../core/base/time/clock.ts';
import { Packet } from '../../../core/capture/packet.ts';
import { countedIn } from '../../../core/cli/report/counted.ts';
import { summaryOf } from '../../../core/cli/report/summary.ts';
import { recordsOf, requireTable } from '../../../core/cli/report/table-records.ts';
import { overview } from '../../../core/api/features/traffic/overview.ts';
import { Session } from '../../../core/probe/session.ts';
import { TimeKeeper } from '../../../core/probe/time-keeper.ts';
import { at, DEFAULT_START, host, pcapFile, udpFrame } from '../../support/frames.ts';

const FRAME = udpFrame({ from: host(1), to: host(2, 53) }, 'data');
/** Two frames every ten seconds, for 190 s. */
const CLEAN = Array.from({ length: 40 }, (_, i) => 10 * (i >> 1));
const DAY = 86_400;

async function read(times: number[]) {
  const session = new Session('test', 'file', 'test', pcapFile(times.flatMap((time) => at(time, FRAME))));
  onTestFinished(() => session.close());
  session.read();
  await session.finished;
  const { since, seconds, packets } = overview(session.probe, 1);
  const { records } = recordsOf(requireTable(session.probe.registry, 'etherHistoryTable'));
  return {
    span: [since / 1000 - DEFAULT_START, seconds],
    packets,
    history: records.map(({ etherHistoryPkts }) => etherHistoryPkts),
    stated: summaryOf(session, countedIn(session, 0))[0].rows.find(([label]) => label === 'From')?.[1],
    warned: session.warnings.map((text) => Number(/has (\d+) frames? with a time out of order/.exec(text)?.[1])),
  };
}

test.each([0, 1, 2, 20, 39, 40].flatMap((place) => [3600, -3600, 400 * DAY, -DEFAULT_START].map((t) => [place, t])))(
  'a lone frame in place %i at %i s changes neither span nor history, and counts',
  async (place, time) => {
    const result = await read(CLEAN.toSpliced(place, 0, time));
    const history = [6, 6, 6, 6, 6, 6].map((count, i) => count + Number(i === Math.floor(Math.max(0, place - 1) / 6)));
    expect(result).toMatchObject({ span: [0, 190], packets: 41, history, warned: [1] });
  },
);

test.each([
  ['in order', CLEAN, [0, 190], []],
  ['with a real gap', [...CLEAN, 3600, 3600], [0, 3600], []],
  ['with a gap before the last frame', [...CLEAN, 1000], [0, 1000], []],
  ['few and far apart', [0, DAY, 400 * DAY], [0, 400 * DAY], []],
  ['with a stray just after a gap', [...CLEAN, 3600, 5, 3600, 3610], [0, 3610], [1]],
  ['with three strays in a row', CLEAN.toSpliced(9, 0, 3600, 3600, 3601), [0, 190], [3]],
  ['with two strays close together', CLEAN.toSpliced(9, 0, 3600).toSpliced(12, 0, 3600), [0, 190], [2]],
  ['that begin without a time', [-DEFAULT_START, 0, -DEFAULT_START, 10], [0, 10], [2]],
  ['with jitter', [0, 1, 0.9, 2, 1.9, 3], [0, 3], []],
  ['with swapped halves', [...CLEAN.slice(20), ...CLEAN.slice(0, 20)], [0, 190], [20]],
  ['with a stray in the earlier half', [...CLEAN.slice(20), 0, 0, -DAY, 10, 10], [0, 190], [5]],
  ['backwards', CLEAN.toReversed(), [0, 190], [38]],
])('frames %s', async (_, times, span, warned) => {
  const result = await read(times);
  expect(result).toMatchObject({ span, warned, packets: times.length });
  expect(result.stated).toContain(new Date(DEFAULT_START * 1000).toJSON());
});

function keeper() {
  const seen: number[][] = [];
  const times = new TimeKeeper(new Clock(), ({ bytes, start, seconds, statedTime }) =>
    seen.push([bytes[start], statedTime?.seconds ?? seconds]),
  );
  const packet = Object.assign(new Packet(), { capturedLength: 1 });
  packet.useBytes(new Uint8Array(1));
  const take = (octet: number, seconds: number) => {
    packet.bytes[0] = octet;
    times.take(Object.assign(packet, { seconds }));
  };
  return { times, seen, take };
}

test('whatever the times, each frame comes out once, in order, and knows the time that it had', () => {
  let seed = 1;
  const random = (below: number) => (seed = (seed * 48_271) % 0x7fffffff) % below;
  for (let round = 0; round < 300; round++) {
    const { times, seen, take } = keeper();
    let now = 10 * DAY;
    const given = Array.from({ length: random(60) }, (_, i) => {
      now += [0, 0, 0, 1, 30, 5000, -100][random(7)];
      return [i, random(8) === 0 ? random(20 * DAY) : now];
    });
    for (const [octet, seconds] of given) take(octet, seconds);
    times.end();
    expect(seen).toEqual(given);
  }
});

test('on a pipe, the frame after a silence does not wait for the next', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const { times, seen, take } = keeper();
  for (let i = 0; i < 10; i++) take(i, 100);
  take(10, DAY);
  times.waitBriefly();
  vi.advanceTimersByTime(SECOND / 1000);
  expect([seen.length, times.warning]).toEqual([11, undefined]);
});
