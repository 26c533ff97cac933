import type { MibTable } from '../../../mibs/module.ts';
import type { Grant } from '../mib/budget.ts';
import type { ControlRow, ControlSpec, Settings } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { listed, type Rows } from '../mib/rows.ts';
import { columnsNamed } from '../mib/served-table.ts';
import { SetError } from '../mib/set-error.ts';
import { clamp } from '../mib/values.ts';
import { NONE, type CounterTable } from '../../base/tables/counter-table.ts';
import { Leaders } from '../../base/tables/search.ts';
import { SECOND, type Cancel } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';

const MAX_REPORT_SIZE = 10_000;
const BYTES_PER_ENTRY = 400;

/** Ends a measurement, and gives its best `size` entries in order. */
export interface Finish<Entry> {
  (size: number): Entry[];
  /** The memory that it holds until then: a copy of a table's counters, say. */
  readonly bytes?: number;
}

export interface TopNSpec<Table extends MibTable, Entry> extends Pick<
  ControlSpec<Table, unknown>,
  'table' | 'defaults' | 'check' | 'validate' | 'permit' | 'ready'
> {
  /** RMON2's reports start again by themselves, and RMON's don't. */
  readonly repeats: boolean;
  begin(settings: Settings<Table>): Finish<Entry>;
}

/** One control row's report: the last finished one, and the one being collected. */
export class Report<Entry> {
  entries: readonly Entry[] = [];
  generated = 0;
  duration = 0;
  startTicks = 0;
  completedTicks = 0;
  size = 0;
  private endsAt = 0;
  private baselineBytes = 0;
  private cancel: Cancel | undefined;

  constructor(
    private readonly context: GroupContext,
    private readonly grant: Grant,
    private readonly repeats: boolean,
    private readonly begin: () => Finish<Entry>,
  ) {}

  get secondsLeft(): number {
    return Math.max(0, Math.ceil((this.endsAt - this.context.clock.now) / SECOND));
  }

  /** Drops the report and stops collecting. */
  suspend(): void {
    this.cancel?.();
    this.entries = [];
    this.endsAt = 0;
    this.holdBaseline(0);
  }

  restart(seconds: number = this.duration): void {
    const { clock, sources } = this.context;
    this.suspend();
    this.duration = seconds;
    if (seconds === 0) return;
    const begin = (): Finish<Entry> => {
      sources.settle();
      this.startTicks = clock.ticks;
      this.endsAt = clock.now + seconds * SECOND;
      const begun = this.begin();
      this.holdBaseline(begun.bytes ?? 0);
      return begun;
    };
    let finish = begin();
    this.cancel = clock.every(seconds * SECOND, (skipped) => {
      sources.settle();
      this.entries = finish(this.size);
      this.generated += 1 + skipped;
      this.completedTicks = clock.ticks;
      if (this.repeats) return void (finish = begin());
      this.cancel?.();
      this.cancel = undefined;
      this.holdBaseline(0);
    });
  }

  private holdBaseline(bytes: number): void {
    this.grant.charge(bytes - this.baselineBytes);
    this.baselineBytes = bytes;
  }
}

export interface TopN<Table extends MibTable, Entry> {
  readonly control: ControlTable<Table, Report<Entry>>;
  /** The finished reports, of those control rows that `wanted` accepts. */
  rows(wanted?: (settings: Settings<Table>) => boolean): Rows<Entry>;
}

/** A TopN control table. Its common columns are found by the endings that all the standards give their names. */
export function topNReports<Table extends MibTable, Entry>(
  context: GroupContext,
  spec: TopNSpec<Table, Entry>,
): TopN<Table, Entry> {
  type Row = ControlRow<Table, unknown>;
  type ReportRow = ControlRow<Table, Report<Entry>>;
  const column = (ending: RegExp): string => Object.keys(spec.table.columns).find((name) => ending.test(name)) ?? '';
  const [timeRemaining, requestedSize] = [column(/TimeRemaining$/), column(/RequestedSize$/)];
  const seconds = ({ settings }: Row): number => Number(settings[timeRemaining]);
  const wanted = ({ settings }: Row): number => clamp(Number(settings[requestedSize]), 0, MAX_REPORT_SIZE);
  const grant = (row: Row, report: Report<Entry>): void => {
    report.size = row.grant.reserve(wanted(row), BYTES_PER_ENTRY);
  };
  const notNegative = (value: number): void => {
    if (value < 0) throw new SetError('wrongValue', "a report's time and size can't be negative");
  };

  const control = new ControlTable<Table, Report<Entry>>(context, {
    ...spec,
    needsMemory: true,
    unlocked: [timeRemaining, requestedSize],
    check: { [timeRemaining]: notNegative, [requestedSize]: notNegative, ...spec.check } as ControlSpec<
      Table,
      unknown
    >['check'],
    start(row) {
      const report = new Report(context, row.grant, spec.repeats, () => spec.begin(row.settings));
      grant(row, report);
      report.restart(seconds(row));
      row.onStop(() => report.suspend());
      return report;
    },
    change(row, report, columns) {
      if (columns.includes(requestedSize)) grant(row, report);
      if (columns.includes(timeRemaining)) report.restart(seconds(row));
    },
    columns: columnsNamed({
      [timeRemaining]: (row: ReportRow) => row.state?.secondsLeft ?? seconds(row),
      [column(/Duration$/)]: seconds,
      [column(/GrantedSize$/)]: (row: ReportRow) =>
        row.state?.size ?? context.budget.quote(wanted(row), BYTES_PER_ENTRY),
      [column(/StartTime$/)]: ({ state }: ReportRow) => state?.startTicks ?? 0,
      [column(/LastCompletionTime$/)]: ({ state }: ReportRow) => state?.completedTicks ?? 0,
      [column(/Generated(Reports|Reprts|Rpts)$/)]: ({ state }: ReportRow) => state?.generated ?? 0,
    }),
  });
  return {
    control,
    rows: (accepts) =>
      control.data(({ entries }, row) => (accepts?.(row.settings) === false ? undefined : listed(entries))),
  };
}

/** How a counter table has grown since a report began. */
export interface Growth {
  readonly table: CounterTable;
  /** Zero for `NONE`. */
  of(slot: number, counter: number): number;
  /** The rows in which a counter grew most, best first. */
  leaders(counter: number, size: number, accepts?: (slot: number) => boolean): number[];
}

/** `current` is asked again at the end, since the collection may have been deleted or made anew by then. */
export function measureGrowth<Entry>(
  current: () => CounterTable | undefined,
  report: (growth: Growth, size: number) => Entry[],
): Finish<Entry> {
  const atStart = current();
  const since = atStart?.growthFromNow();
  const finish: Finish<Entry> = (size) => {
    const table = current();
    if (!table) return [];
    const grown = since && table === atStart ? since : table.counter.bind(table);
    const leaders: Growth['leaders'] = (counter, count, accepts) => {
      const best = new Leaders<number>(count);
      table.forEach((slot) => {
        const amount = grown(slot, counter);
        if (amount > 0 && accepts?.(slot) !== false) best.offer(slot, amount);
      });
      return best.ranked();
    };
    return report({ table, of: (slot, counter) => (slot === NONE ? 0 : grown(slot, counter)), leaders }, size);
  };
  return Object.assign(finish, { bytes: atStart?.bytes });
}
