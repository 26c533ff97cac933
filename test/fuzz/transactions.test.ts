import { expect, test } from 'vitest';
import { sampleFrames } from '../../core/sample/index.ts';
import { Random } from '../../core/sample/random.ts';
import { MAX_OPEN_TRANSACTIONS } from '../../core/analysis/transactions/ledger.ts';
import { type Transaction, UNKNOWN } from '../../core/analysis/transactions/transaction.ts';
import { host, TcpConversation, type TimedFrame } from '../support/frames.ts';
import { testProbe } from '../support/probe.ts';
import { FUZZ_SCALE } from '../support/tools.ts';
import { measurementOf } from '../support/transactions.ts';

const SAMPLE = [...sampleFrames()];
/** Past the addresses and ports of most frames, so that a damaged one stays in its conversation. */
const FIRST_DAMAGED = 42;
const LONGEST_TIME_OUT = 4000;

/** The sample's conversations, with frames lost, repeated, swapped, cut and damaged. */
function mangled(seed: number): TimedFrame[] {
  const random = new Random(seed);
  const frames = SAMPLE.flatMap(({ time, bytes }) => {
    if (random.chance(0.03)) return [];
    const copy = Uint8Array.from(bytes.subarray(0, random.chance(0.03) ? random.integer(14, 200) : undefined));
    while (random.chance(0.15)) copy[random.integer(FIRST_DAMAGED, random.chance(0.5) ? 60 : 300)] = random.word();
    const frame = { time, bytes: copy, originalLength: bytes.length };
    return random.chance(0.03) ? [frame, frame] : [frame];
  });
  for (let i = 3; i < frames.length; i++) {
    const other = i - random.integer(1, 3);
    if (random.chance(0.05)) [frames[i], frames[other]] = [frames[other], frames[i]];
  }
  return frames;
}

const isSound = (one: Transaction) =>
  Number.isFinite(one.duration) &&
  one.duration < LONGEST_TIME_OUT * 1e6 &&
  one.requestOctets >= 0 &&
  one.responseOctets >= 0 &&
  (one.serverTime === UNKNOWN || (one.serverTime >= 0 && one.serverTime <= one.duration));

test('mangled conversations give sound transactions, and none stays open for good', () => {
  for (let seed = 1; seed <= 2 * FUZZ_SCALE; seed++) {
    const probe = testProbe();
    probe.feed(mangled(seed));
    probe.advanceTo(LONGEST_TIME_OUT);
    const { history, open } = measurementOf(probe).ledger;
    expect(history.list().length).toBeGreaterThan(500);
    expect(history.list().filter((one) => !isSound(one))).toEqual([]);
    expect(open).toEqual([]);
  }
});

test('requests that nobody answers fill a bounded ledger, and the rest count as dropped frames', () => {
  const probe = testProbe();
  for (let client = 1; client <= MAX_OPEN_TRANSACTIONS + 1000; client++) {
    const [request] = new TcpConversation({ client: host(client), server: host(65_000, 80) }).send(
      'client',
      'GET / HTTP/1.1\r\n\r\n',
    );
    probe.feed([request]);
  }
  expect(measurementOf(probe).ledger.open).toHaveLength(MAX_OPEN_TRANSACTIONS);
  expect(probe.get('apmReportControlDroppedFrames.1')).toBe(1000);
});
