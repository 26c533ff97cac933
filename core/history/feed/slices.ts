import { rowOf } from '../../analysis/connections/columns.ts';
import { type Connection, NO_TROUBLES } from '../../analysis/connections/connection.ts';
import type { Connections } from '../../analysis/connections/table.ts';
import type { Places } from '../../analysis/places/places.ts';
import type { Unsubscribe } from '../../base/signal.ts';
import { MAX_MINUTES_SINCE_PREVIOUS, type Row } from '../tables.ts';
import { MINUTE } from '../time.ts';

/** At this many slices in waiting, the smaller half is summed, so that a flood costs neither the memory nor the month. */
export const MAX_SLICES = 65_536;

const TRAFFIC = ['clientPackets', 'clientOctets', 'serverPackets', 'serverOctets'] as const;
const TROUBLES = ['retransmissions', 'outOfOrder', 'missing', 'duplicateAcks', 'fullWindows', 'resets'] as const;
type Traffic = Record<(typeof TRAFFIC)[number], number>;

/** A connection as it was when its latest slice was cut. */
interface Mark extends Traffic {
  readonly troubles: Connection['troubles'] | undefined;
  readonly start: number;
  readonly client: string | number;
  /** Undefined where none of it is in the history yet. */
  readonly minute: number | undefined;
}

/** The counts alone, which is all that may be worked out between two frames. `rowOfSlice` adds the rest later. */
export interface Slice {
  readonly connection: Connection;
  readonly minute: number;
  readonly end: number;
  readonly octets: number;
  readonly before: Mark | undefined;
  readonly after: Mark;
}

export type SliceRow = Partial<Row<'connections'>>;

/** Enough to tell the ends apart. The address's text costs time, and is seldom needed. */
const clientOf = (connection: Connection): string | number =>
  connection.clientPort === connection.serverPort ? connection.client : connection.clientPort;

function markOf(connection: Connection, start: number, minute: number | undefined): Mark {
  const { clientPackets, clientOctets, serverPackets, serverOctets } = connection;
  const troubles = connection.troubles === NO_TROUBLES ? undefined : { ...connection.troubles };
  return {
    clientPackets,
    clientOctets,
    serverPackets,
    serverOctets,
    troubles,
    start,
    client: clientOf(connection),
    minute,
  };
}

/** The first guess at the roles has proved wrong. The history then has it as two connections. */
const turned = (mark: Mark, client: Mark['client']): Mark => ({
  ...mark,
  client,
  minute: undefined,
  clientPackets: mark.serverPackets,
  clientOctets: mark.serverOctets,
  serverPackets: mark.clientPackets,
  serverOctets: mark.clientOctets,
});

export function rowOfSlice(
  { connection, minute, end, before, after }: Slice,
  source: string,
  places: Places,
): SliceRow {
  const since = (minute - (before?.minute ?? NaN)) / MINUTE;
  // A clock that was set back puts the previous slice ahead.
  const isFirst = !(before && since >= 0 && since <= MAX_MINUTES_SINCE_PREVIOUS);
  const row: SliceRow = {
    ...rowOf(connection, places),
    minute,
    source,
    start: after.start,
    end,
    minutesSincePrevious: isFirst ? null : since,
    earlierOctets: before?.minute === undefined ? null : before.clientOctets + before.serverOctets,
  };
  const counts = turnedIf(clientOf(connection) !== after.client);
  for (const name of TRAFFIC) row[name] = counts(after)[name] - (before ? counts(before)[name] : 0);
  for (const name of TROUBLES)
    if (row[name] !== null) row[name] = (after.troubles?.[name] ?? 0) - (before?.troubles?.[name] ?? 0);
  return row;
}

const turnedIf =
  (isTurned: boolean) =>
  (mark: Mark): Traffic =>
    isTurned ? turned(mark, mark.client) : mark;

/** Cuts what connections have carried into slices. What they carried before this was made is left out. */
export class Slicer {
  readonly stop: Unsubscribe;
  private slices: Slice[] = [];
  private sums = new Map<number, Traffic & { summed: number }>();

  constructor(
    private readonly table: Connections,
    private readonly minute: () => number,
  ) {
    for (const connection of table.live) connection.kept = markOf(connection, connection.start, undefined);
    this.stop = table.ended.listen((connection) => this.cutOne(connection));
  }

  /** All since the last cut. `sums` has, by ifIndex, the slices that there was no room for. */
  cut(): { slices: Slice[]; sums: Map<number, SliceRow> } {
    for (const connection of this.table.live) this.cutOne(connection);
    const { slices, sums } = this;
    this.slices = [];
    this.sums = new Map();
    return { slices, sums };
  }

  private cutOne(connection: Connection): void {
    let before = connection.kept as Mark | undefined;
    const octets = connection.octets - (before ? before.clientOctets + before.serverOctets : 0);
    if (octets === 0) return;
    const minute = this.minute();
    const after = (connection.kept = markOf(connection, before?.start ?? connection.start, minute));
    if (before && before.client !== after.client) before = turned(before, after.client);
    // The connection's own end never goes back, as the clock may.
    const end = Math.min(connection.end, minute + MINUTE - 1);
    if (this.slices.push({ connection, minute, end, octets, before, after }) === MAX_SLICES) this.sumSmallest();
  }

  private sumSmallest(): void {
    const smallest = this.slices.sort((a, b) => b.octets - a.octets).splice(MAX_SLICES / 2);
    for (const { connection, before, after } of smallest) {
      const sum = this.sums.get(connection.source) ?? {
        clientPackets: 0,
        clientOctets: 0,
        serverPackets: 0,
        serverOctets: 0,
        summed: 0,
      };
      this.sums.set(connection.source, sum);
      for (const name of TRAFFIC) sum[name] += after[name] - (before?.[name] ?? 0);
      if (before?.minute === undefined) sum.summed++;
    }
  }
}
