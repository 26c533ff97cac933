import type { Counts } from '../../rmon/sources/counts.ts';
import type { DataSource } from '../../rmon/sources/data-source.ts';
import type { Row } from '../tables.ts';
import { floorTo, MINUTE } from '../time.ts';

/** One data source's traffic by the second, and the spans in which it was captured. */
export class Curve {
  private counted: Counts;
  private traffic: Row<'traffic'>[] = [];
  private spans: Row<'captured'>[] = [];

  constructor(readonly source: DataSource) {
    this.counted = source.totals.copy();
  }

  /** Books all that is new under the second that starts at `time`. False if there was nothing. */
  book(time: number): boolean {
    const { totals, link } = this.source;
    const { inbound, outbound } = totals.minus(this.counted);
    const packets = inbound.packets + outbound.packets;
    if (packets === 0) return false;
    this.counted = totals.copy();
    this.traffic.push({ time, source: link.name, packets, inOctets: inbound.octets, outOctets: outbound.octets });
    return true;
  }

  cover(from: number, to: number): void {
    for (let start = from, end; start < to; start = end) {
      end = Math.min(to, floorTo(start, MINUTE) + MINUTE);
      const last = this.spans.at(-1);
      if (last && last.start <= start && last.end >= start && floorTo(last.start, MINUTE) === floorTo(start, MINUTE))
        last.end = Math.max(last.end, end);
      else this.spans.push({ start, end, source: this.source.link.name });
    }
  }

  take(): { traffic: Row<'traffic'>[]; captured: Row<'captured'>[] } {
    const taken = { traffic: this.traffic, captured: this.spans };
    this.traffic = [];
    this.spans = [];
    return taken;
  }
}
