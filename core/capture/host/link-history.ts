import { type HostInterface, type InterfaceCounters, NO_COUNTS } from './interface.ts';

const RATES_KEPT = 60;
const COUNTER_NAMES = Object.keys(NO_COUNTS) as (keyof InterfaceCounters)[];

const PACKETS_OF: Partial<Record<keyof InterfaceCounters, keyof InterfaceCounters>> = {
  inOctets: 'inPackets',
  outOctets: 'outPackets',
};
const WRAP = 2 ** 32;

/** macOS gives programs that are not Apple's 32 bits of an octet count. In a reset, the packets start again too. */
function growthOf(name: keyof InterfaceCounters, before: InterfaceCounters, now: InterfaceCounters): number {
  if (now[name] >= before[name]) return now[name] - before[name];
  const packets = PACKETS_OF[name];
  const hasWrapped = packets !== undefined && before[name] < WRAP && now[packets] >= before[packets];
  return hasWrapped ? now[name] + WRAP - before[name] : now[name];
}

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
    for (const name of COUNTER_NAMES) counters[name] += growthOf(name, before, current.counters);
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
