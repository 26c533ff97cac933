import type { Connection } from '../../../analysis/connections/connection.ts';
import type { Connections } from '../../../analysis/connections/table.ts';
import { Leaders } from '../../../base/tables/search.ts';
import { SECOND, TICK } from '../../../base/time/clock.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { TimeRange, Total } from './usage.ts';

const MOST_SECONDS = 1000;
const MOST_IN_A_SECOND = 2000;
const MOST_PARTS = 100_000;

/** What a connection carried in some time. */
export interface Part {
  readonly connection: Connection;
  packets: number;
  octets: number;
  sent: number;
}

export interface Second {
  /** Its start, in milliseconds since 1970. */
  readonly time: number;
  /** Of the busiest connections. */
  readonly parts: readonly Part[];
  /** By ifIndex. An interface that could not be captured has none. */
  readonly totals: ReadonlyMap<number, Total>;
}

export const wholeOf = (connection: Connection): Part => ({
  connection,
  packets: connection.packets,
  octets: connection.octets,
  sent: connection.clientOctets,
});

/** The last quarter of an hour of a live capture, by the second. It is kept only once a page has asked for it. */
export class Recent {
  private static readonly byTable = new WeakMap<Connections, Recent>();
  readonly seconds: Second[] = [];
  private readonly counted = new Map<Connection, Part>();
  private busiest = new Leaders<Part>(MOST_IN_A_SECOND);
  private readonly countedTotals = new Map<number, Total>();
  private parts = 0;
  private since: number;

  static of(probe: Probe): Recent {
    const table = probe.groups.connections;
    const recent = Recent.byTable.get(table) ?? new Recent(probe, table);
    Recent.byTable.set(table, recent);
    return recent;
  }

  private constructor(
    private readonly probe: Probe,
    private readonly table: Connections,
  ) {
    const { clock } = probe;
    const first = (table.now + 1) * SECOND;
    this.since = clock.wallTime((first - SECOND) / TICK);
    for (const connection of table.live) this.counted.set(connection, wholeOf(connection));
    this.takeTotals();
    table.ended.listen((connection) => {
      this.take(connection);
      this.counted.delete(connection);
    });
    clock.every(SECOND, () => this.endSecond(), { first });
  }

  covers({ from }: TimeRange): boolean {
    return from >= (this.seconds[0]?.time ?? this.since);
  }

  within({ from, to }: TimeRange): Second[] {
    return this.seconds.filter(({ time }) => time + 1000 > from && time < to);
  }

  private take(connection: Connection): void {
    const before = this.counted.get(connection);
    if (connection.packets === (before?.packets ?? 0)) return;
    const part = wholeOf(connection);
    if (connection.isLive) this.counted.set(connection, { ...part });
    if (before) {
      part.packets -= before.packets;
      part.octets -= before.octets;
      // Its ends may have been swapped since.
      part.sent = Math.max(0, Math.min(part.octets, part.sent - before.sent));
    }
    this.busiest.offer(part, part.octets);
  }

  private takeTotals(): Map<number, Total> {
    const { sources, clock } = this.probe;
    const added = new Map<number, Total>();
    for (const source of sources.captured()) {
      const now = { packets: source.totals.total('packets'), octets: source.totals.total('octets') };
      const before = this.countedTotals.get(source.ifIndex) ?? { packets: 0, octets: 0 };
      this.countedTotals.set(source.ifIndex, now);
      if (now.packets > before.packets || !source.wasInterrupted(clock.now - SECOND, clock.now))
        added.set(source.ifIndex, { packets: now.packets - before.packets, octets: now.octets - before.octets });
    }
    return added;
  }

  private endSecond(): void {
    const { seconds } = this;
    const { clock } = this.probe;
    for (const connection of this.table.live) this.take(connection);
    const parts = this.busiest.ranked();
    this.busiest = new Leaders<Part>(MOST_IN_A_SECOND);
    seconds.push({ time: this.since, parts, totals: this.takeTotals() });
    this.since = clock.wallTime(clock.ticks);
    this.parts += parts.length;
    while (seconds.length > MOST_SECONDS || this.parts > MOST_PARTS) this.parts -= seconds.shift()?.parts.length ?? 0;
  }
}
