import type { Grant } from '../mib/budget.ts';
import { Ring } from '../mib/ring.ts';
import { SECOND, type Cancel, type Clock } from '../../base/time/clock.ts';

interface Sampler<Sample> {
  /** The first interval starts. */
  begin(): void;
  /** An interval ends, and the next starts. Both times are on the probe's clock. */
  take(start: number, end: number, periodsSinceLast: number): Sample;
}

/** A ring of samples that fills at fixed intervals, aligned so that one starts with each hour. */
export class SampleRing<Sample> extends Ring<Sample> {
  constructor(
    private readonly grant: Grant,
    private readonly bytesEach: number,
    requested: number,
  ) {
    super(grant.reserve(requested, bytesEach));
  }

  request(samples: number): void {
    this.resize(this.grant.reserve(samples, this.bytesEach));
  }

  fill(clock: Clock, seconds: number, sampler: Sampler<Sample>): Cancel {
    const period = seconds * SECOND;
    const take = (skipped: number): void => {
      this.skip(skipped);
      this.push(sampler.take(clock.now - period, clock.now, 1 + skipped));
    };
    const begin = (): void => {
      sampler.begin();
      cancel = clock.every(period, take, { keep: () => this.capacity });
    };
    let cancel: Cancel | undefined;
    const cancelStart = clock.whenStarted(() => {
      cancel = clock.after(clock.alignedStart(period) - clock.now, begin);
    });
    return () => {
      cancelStart();
      cancel?.();
    };
  }
}
