import { type HostInterface, type InterfaceCounters, NO_COUNTS } from './interface.ts';

const RATES_KEPT = 60;
const COUNTER_NAMES = Object.keys(NO_COUNTS) as (keyof InterfaceCounters)[];

/** One interface name over time. Its counters carry on when the system makes the interface anew and starts from zero. */
export class LinkHistory {
  isPresent = true;
  counters: InterfaceCounters;
  /** Bits per second in both directions, a value per `sample`, oldest first. */
  rates: readonly number[] = [];
  private sampled: { readonly octets: number; readonly milliseconds: number } | undefined;

  /** `latest` is as the system last showed it. */
  constructor(public latest: HostInterface) {
    this.counters = latest.counters;
  }

  update(current: HostInterface | undefined): void {
    this.isPresent = current !== undefined;
    if (current === undefined) return;
    const before = current.systemIndex === this.latest.systemIndex ? this.latest.counters : NO_COUNTS;
    const counters = { ...this.counters };
    for (const name of COUNTER_NAMES) {
      const count = current.counters[name];
      counters[name] += count >= before[name] ? count - before[name] : count;
    }
    this.counters = counters;
    this.latest = current;
  }

  sample(milliseconds: number): void {
    const octets = this.counters.inOctets + this.counters.outOctets;
    if (this.sampled) {
      const rate = (8000 * (octets - this.sampled.octets)) / (milliseconds - this.sampled.milliseconds);
      this.rates = [...this.rates.slice(1 - RATES_KEPT), Math.round(rate)];
    }
    this.sampled = { octets, milliseconds };
  }
}
