import { Counts } from '../sources/counts.ts';
import type { DataSource } from '../sources/data-source.ts';
import { Timeline } from '../sources/timeline.ts';

/** A source's throughput by DSCP, for charts. It looks at every frame, so it runs only once somebody asks for it. */
export class DscpTrends {
  /** Missing for codepoints that were not seen. */
  readonly byDscp: ({ counts: Counts; timeline: Timeline } | undefined)[] = [];

  constructor(
    source: DataSource,
    /** On the probe's clock. */
    readonly since: number,
  ) {
    source.watch((frame, _flow, traffic) => {
      if (traffic.bad || traffic.ipVersion === 0) return;
      const { counts, timeline } = this.byDscp[traffic.dscp] ?? this.add(traffic.dscp);
      if (traffic.lastTicks >= timeline.nextRoll) timeline.roll(traffic.lastTicks);
      counts.add(1, frame.octets, frame.sizeClass, traffic.cast, traffic.outbound);
    });
  }

  private add(dscp: number): { counts: Counts; timeline: Timeline } {
    const counts = new Counts();
    return (this.byDscp[dscp] = { counts, timeline: new Timeline(counts) });
  }
}
