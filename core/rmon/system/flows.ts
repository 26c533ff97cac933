import type { DirectionCounts } from '../sources/counts.ts';
import type { DataSource } from '../sources/data-source.ts';
import type { Sources } from '../sources/sources.ts';
import { SECOND } from '../../base/time/clock.ts';

/** By then the capture has handed over all that the system had counted. */
const SETTLED = SECOND / 2;

type Direction = 'in' | 'out';

interface Casts {
  readonly unicasts: number;
  readonly multicasts: number;
  readonly broadcasts: number;
}

export interface Flow extends Casts {
  readonly octets: number;
  readonly discards: number;
  readonly errors: number;
}

const NONE: Casts = { unicasts: 0, multicasts: 0, broadcasts: 0 };

const castsOf = ({ packets, errors, multicasts, broadcasts }: DirectionCounts): Casts => ({
  unicasts: packets - errors - multicasts - broadcasts,
  multicasts,
  broadcasts,
});

/**
 * Divides the system's packet count for one direction. No system counts broadcasts, and many drivers no multicasts, so
 * the capture tells those while it runs. It lags the system, and a counter must never fall, so a packet becomes a unicast
 * only when the capture has shown it as one, or has had time to show it as something else.
 */
class Division {
  casts = NONE;
  private captured = NONE;
  private systemMulticasts = 0;
  private settledPackets = 0;
  private sample = { packets: 0, time: -Infinity };

  update(packets: number, systemMulticasts: number, captured: Casts, isCapturing: boolean, now: number): void {
    const growth = (cast: keyof Casts): number => captured[cast] - this.captured[cast];
    if (!isCapturing || now - this.sample.time >= SETTLED) {
      this.settledPackets = isCapturing ? this.sample.packets : packets;
      this.sample = { packets, time: now };
    }
    const multicasts =
      this.casts.multicasts + (isCapturing ? growth('multicasts') : systemMulticasts - this.systemMulticasts);
    const broadcasts = this.casts.broadcasts + growth('broadcasts');
    const others = multicasts + broadcasts;
    // Unicasts that the system's count doesn't have yet are not waited for: they settle.
    const shown = Math.min(this.casts.unicasts + growth('unicasts'), packets - others);
    this.casts = {
      unicasts: Math.max(this.casts.unicasts, shown, this.settledPackets - others),
      multicasts,
      broadcasts,
    };
    this.captured = captured;
    this.systemMulticasts = systemMulticasts;
  }
}

/** What ifTable counts: the system's figures for one of the host's interfaces, and else the probe's own. */
export class InterfaceFlows {
  private readonly divisions = new Map<DataSource, Record<Direction, Division>>();

  constructor(private readonly sources: Sources) {
    sources.added.listen((source) => this.update(source));
    sources.linkChanged.listen((source) => this.update(source));
  }

  of(source: DataSource, direction: Direction): Flow {
    const { link, totals } = source;
    const { counters } = link;
    if (!counters) {
      const counts = totals[`${direction}bound`];
      return { ...counts, ...castsOf(counts), discards: direction === 'in' ? totals.drops : 0 };
    }
    return {
      ...(this.divisions.get(source)?.[direction].casts ?? NONE),
      octets: counters[`${direction}Octets`],
      discards: counters[`${direction}Discards`],
      errors: counters[`${direction}Errors`],
    };
  }

  private update(source: DataSource): void {
    const { link, totals, monitored, gaps } = source;
    const { counters } = link;
    if (!counters) return;
    const known = this.divisions.get(source);
    const divisions = known ?? { in: new Division(), out: new Division() };
    this.divisions.set(source, divisions);
    const isCapturing = known !== undefined && monitored && gaps.at(-1)?.to !== Infinity;
    for (const direction of ['in', 'out'] as const) {
      const [packets, multicasts] = [counters[`${direction}Packets`], counters[`${direction}Multicasts`]];
      const captured = castsOf(totals[`${direction}bound`]);
      divisions[direction].update(packets, multicasts, captured, isCapturing, this.sources.clock.now);
    }
  }
}
