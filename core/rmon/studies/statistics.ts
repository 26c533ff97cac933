import type { StatisticName } from '../../../mibs/apmmon-mib.ts';
import { TWO_TO_32 } from '../mib/values.ts';
import type { CounterTable } from '../../base/tables/counter-table.ts';
import { counter, type KeyedRow } from '../patterns/keyed-rows.ts';

/** Each sum is two counters, its low and its high 32 bits: a sum of squared microseconds soon outgrows a double. */
export const Statistic = { n: 0, sumX: 2, sumSquared: 4, sumIX: 6, maximum: 8, minimum: 9, peers: 10 } as const;
export const STATISTIC_COUNTERS = 11;

const TWO_TO_16 = 2 ** 16;

/** Adds `a * b`, exactly, for factors below 2^32. */
function addProduct(table: CounterTable, slot: number, sum: number, a: number, b: number): void {
  const upper = (a >>> 16) * b;
  const low = table.counter(slot, sum) + (a & 0xffff) * b + (upper % TWO_TO_16) * TWO_TO_16;
  const high = table.counter(slot, sum + 1) + Math.floor(upper / TWO_TO_16) + Math.floor(low / TWO_TO_32);
  table.set(slot, sum, low % TWO_TO_32);
  table.set(slot, sum + 1, high % TWO_TO_32);
}

/** `x` is a whole number below 2^32. */
export function addDataPoint(table: CounterTable, slot: number, x: number): void {
  const isFirst = table.counter(slot, Statistic.n) === 0 && table.counter(slot, Statistic.n + 1) === 0;
  addProduct(table, slot, Statistic.n, 1, 1);
  addProduct(table, slot, Statistic.sumX, x, 1);
  addProduct(table, slot, Statistic.sumSquared, x, x);
  addProduct(table, slot, Statistic.sumIX, x, table.counter(slot, Statistic.n));
  if (x > table.counter(slot, Statistic.maximum)) table.set(slot, Statistic.maximum, x);
  if (isFirst || x < table.counter(slot, Statistic.minimum)) table.set(slot, Statistic.minimum, x);
}

type Reader<Result> = (row: KeyedRow) => Result;
type Readers = { [Name in StatisticName]: Reader<Name extends `HC${string}` ? bigint : number> };

const wholeAt =
  (sum: number): Reader<bigint> =>
  ({ table, slot }) =>
    (BigInt(table.counter(slot, sum + 1)) << 32n) | BigInt(table.counter(slot, sum));

const READERS: Readers = {
  StatisticN: counter(Statistic.n),
  OverflowStatisticN: counter(Statistic.n + 1),
  HCStatisticN: wholeAt(Statistic.n),
  StatisticSumX: counter(Statistic.sumX),
  OverflowStatisticSumX: counter(Statistic.sumX + 1),
  HCStatisticSumX: wholeAt(Statistic.sumX),
  StatisticMaximum: counter(Statistic.maximum),
  StatisticMinimum: counter(Statistic.minimum),
  StatisticSumSquared: counter(Statistic.sumSquared),
  OverflowStatisticSumSquared: counter(Statistic.sumSquared + 1),
  HCStatisticSumSquared: wholeAt(Statistic.sumSquared),
  StatisticSumIX: counter(Statistic.sumIX),
  OverflowStatisticSumIX: counter(Statistic.sumIX + 1),
  HCStatisticSumIX: wholeAt(Statistic.sumIX),
};

type Prefixed<Prefix extends string> = { [Name in StatisticName as `${Prefix}${Name}`]: Readers[Name] };

export const statisticColumns = <Prefix extends string>(prefix: Prefix): Prefixed<Prefix> =>
  Object.fromEntries(Object.entries(READERS).map(([name, read]) => [prefix + name, read])) as Prefixed<Prefix>;
