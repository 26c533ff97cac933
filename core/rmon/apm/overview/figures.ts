import type { CounterTable } from '../../../base/tables/counter-table.ts';
import { Sum } from './totals.ts';

/** `mean` and `max` are in the unit of the measure, and null without a success. */
export interface Figures {
  readonly transactions: number;
  readonly failures: number;
  /** From 0 to 1. */
  readonly availability: number;
  readonly mean: number | null;
  readonly max: number | null;
  readonly retransmissions: number;
  /** The server's part of the time, from 0 to 1. Null where no round trip is known. */
  readonly serverShare: number | null;
  /** The client's part. The rest is the network's. */
  readonly clientShare: number;
}

/** Adds up rows of the totals. */
export class Sums {
  private readonly sums = Object.values(Sum).map(() => 0);

  add(table: CounterTable, slot: number): this {
    const { sums } = this;
    for (let sum = 0; sum < sums.length; sum++) {
      const value = table.counter(slot, sum);
      sums[sum] = sum === Sum.max ? Math.max(sums[sum], value) : sums[sum] + value;
    }
    return this;
  }

  get figures(): Figures {
    const { sums } = this;
    const [transactions, successes] = [sums[Sum.transactions], sums[Sum.successes]];
    return {
      transactions,
      failures: transactions - successes,
      availability: transactions === 0 ? 1 : successes / transactions,
      mean: successes === 0 ? null : sums[Sum.responsiveness] / successes,
      max: successes === 0 ? null : sums[Sum.max],
      retransmissions: sums[Sum.retransmissions],
      serverShare: sums[Sum.splitTime] === 0 ? null : sums[Sum.serverTime] / sums[Sum.splitTime],
      clientShare: sums[Sum.clientTime] / (sums[Sum.splitTime] || 1),
    };
  }
}
