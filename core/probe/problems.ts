import type { Connection } from '../analysis/connections/connection.ts';
import type { Connections } from '../analysis/connections/table.ts';
import type { Names } from '../analysis/names/names.ts';
import { Notes } from '../analysis/problems/notes.ts';
import { Problems } from '../analysis/problems/problems.ts';
import { Answers } from '../analysis/problems/signs/answers.ts';
import { Watch } from '../analysis/problems/watch.ts';
import { MILLISECOND, SECOND } from '../base/time/clock.ts';
import type { Measurement } from '../rmon/apm/measurement.ts';
import type { GroupContext } from '../rmon/context.ts';
import type { Counts } from '../rmon/sources/counts.ts';
import type { DataSource } from '../rmon/sources/data-source.ts';
import { busyBits } from '../rmon/sources/utilization.ts';

interface Watched {
  readonly source: DataSource;
  readonly watch: Watch;
  /** Its totals at the last tick. */
  counted: Counts;
}

function busiestOf({ live, now }: Connections, source: number): Connection | undefined {
  let busiest: Connection | undefined;
  for (const one of live) if (one.source === source && one.rateAt(now) > (busiest?.rateAt(now) ?? 0)) busiest = one;
  return busiest;
}

/** Looks for symptoms on every captured source. */
export function followProblems(
  { sources, clock, inputEnded }: GroupContext,
  names: Names,
  connections: Connections,
  measurement: Measurement,
): Problems {
  const watched = new Map<number, Watched>();
  const judges = new Map<number, Answers>();
  const problems = new Problems({
    span: () => ({ from: (clock.wallTime(0) * MILLISECOND - clock.lead) / MILLISECOND, to: clock.wallTime() }),
    settle: () => {
      for (const { watch } of watched.values()) watch.notes.takeTotals(clock.wallTime());
      for (const { notes } of judges.values()) notes.takeTotals(clock.wallTime());
    },
  });
  connections.onlookerFor = (ifIndex) => {
    const source = sources.get(ifIndex);
    if (source === undefined) return undefined;
    const watch = new Watch(new Notes(source.link.name, names, problems.note), () => busiestOf(connections, ifIndex));
    watched.set(ifIndex, { source, watch, counted: source.totals.copy() });
    return watch;
  };
  sources.monitoring.listen(({ ifIndex, kind, link }) => {
    if (kind !== 'vlan')
      judges.set(ifIndex, new Answers(ifIndex, link.name, (verdict) => problems.judged.emit(verdict)));
  });
  measurement.concluded.listen((transaction) => judges.get(transaction.source)?.finished(transaction));
  problems.judged.listen((verdict) => {
    const watch = watched.get(verdict.source)?.watch;
    if (watch !== undefined) problems.noteOfTransaction(watch.name(verdict));
  });
  const wallTime = (): number => clock.wallTime();
  connections.ended.listen((connection) => watched.get(connection.source)?.watch.ended(connection, wallTime));

  function tick(isLast: boolean): void {
    const now = clock.wallTime();
    for (const one of watched.values()) {
      const { totals, link } = one.source;
      const counts = totals.minus(one.counted);
      one.counted = totals.copy();
      const drops = counts.drops + problems.takeDrops();
      const second = { frames: counts.total('packets'), drops, bits: busyBits(counts, link), speed: link.speed };
      one.watch.tick(Math.max(now - 1000, clock.wallTime(0)), now, second, isLast);
    }
    for (const { notes } of judges.values()) notes.tick(now);
  }
  clock.every(SECOND, () => tick(false));
  inputEnded.listen(() => {
    tick(true);
    for (const open of measurement.ledger.open) judges.get(open.source)?.abandoned(open, clock.wallTime());
  });
  return problems;
}
