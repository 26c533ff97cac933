import { REMORA_MIB } from '../../../mibs/remora-mib.ts';
import { TCA_MIB } from '../../../mibs/tca-mib.ts';
import { notificationAt } from '../mib/notification.ts';
import { formatOid, type Oid } from '../mib/oid.ts';
import { RowMap } from '../mib/rows.ts';
import type { DataSource } from '../sources/data-source.ts';
import type { Section } from '../../base/sections.ts';
import { SECOND } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { COUNTERS, DEFAULT_RULES, limitsOf, parseRules, TABLE_COUNTERS, type Limit, type Rule } from './rules.ts';
import { Watch } from './watch.ts';

const { tcaTable } = TCA_MIB.tables;
const { remoraThresholdCrossing } = REMORA_MIB.notifications;
const SampleType = tcaTable.columns.tcaSampleType.syntax.labels;
const Enabler = tcaTable.columns.tcaTrapEnabler.syntax.labels;

const INTERVAL = 900 * SECOND;
/** How long a crossing can go unnoticed. It divides the interval, so that a check falls on every boundary. */
const CHECK_PERIOD = 5 * SECOND;

/** Bellcore's threshold crossing alerts, over the quarter hours of the clock. */
class ThresholdAlerts {
  readonly rows = new RowMap<Watch>();
  /** The rules made in the window, which all probes share. Call `follow` on each after a change. */
  readonly saved: Section<readonly Rule[]>;
  private configured: readonly Rule[] = [];
  private readonly enablers = new Map<string, number>();
  private interval = 0;

  constructor(private readonly context: GroupContext) {
    const { registry, clock, sources, store } = context;
    this.saved = store.section('thresholds', { parse: parseRules }, []);
    registry.table(
      tcaTable,
      this.rows,
      {
        tcaObject: ({ oid }) => oid,
        tcaObjectDesc: ({ limit }) => limit.description,
        tcaThreshold: ({ limit }) => Number(limit.threshold),
        tcaSampleType: ({ limit }) =>
          limit.sampleType === 'delta' ? SampleType.intervalDeltaValue : SampleType.intervalAbsoluteValue,
        tcaCounts: ({ crossings }) => crossings,
        tcaTimeStamp: ({ ticks }) => ticks,
        tcaTrapEnabler: (watch) => (this.sendsTraps(watch) ? Enabler.enabled : Enabler.disabled),
      },
      {
        setters: { tcaTrapEnabler: { apply: (value, index) => this.enablers.set(formatOid(index), value) } },
        // A saved value comes back without its row, to be there when its threshold is switched on again.
        exists: (index, transaction) => !transaction || this.rows.get(index) !== undefined,
      },
    );
    sources.monitoring.listen(() => this.follow());
    context.inputEnded.listen(() => clock.started && this.check(clock.now));
    clock.whenStarted(() => {
      // A timer fires before the frames of its moment, so what it finds belongs to the time just before.
      clock.every(CHECK_PERIOD, () => this.check(clock.now - 1), { first: clock.alignedStart(CHECK_PERIOD) });
    });
  }

  /** The config file's rules. They hold for this run, and override all others. */
  configure(rules: readonly Rule[]): void {
    this.configured = rules;
    this.follow();
  }

  /** A source's thresholds, also those that are switched off. */
  limitsOf(source: DataSource): Limit[] {
    return limitsOf(source, { default: DEFAULT_RULES, window: this.saved.get(), config: this.configured });
  }

  /** Brings the rows in line with the rules. A row that stays keeps its counts. */
  follow(): void {
    const { registry, sources } = this.context;
    sources.settle();
    for (const source of sources.all().filter(({ monitored }) => monitored)) {
      const limits = this.limitsOf(source).filter(({ threshold }) => threshold !== 'off');
      for (const counter of COUNTERS) {
        const index = indexOf(source.ifIndex, counter);
        const limit = limits.find((one) => one.counter === counter);
        const served = registry.objectNamed(counter);
        const watch = this.rows.get(index);
        if (!limit || !served) this.rows.delete(index);
        else if (watch) watch.limit = limit;
        else this.rows.set(index, new Watch(served, source.ifIndex, limit));
      }
    }
  }

  sendsTraps({ ifIndex, limit }: Watch): boolean {
    const enabler = this.enablers.get(formatOid(indexOf(ifIndex, limit.counter)));
    return enabler === undefined ? limit.trap : enabler === Enabler.enabled;
  }

  private check(countedUntil: number): void {
    const { registry, clock, sources } = this.context;
    const watches = this.rows.values();
    const interval = Math.floor((clock.origin + countedUntil) / INTERVAL);
    if (interval !== this.interval) for (const watch of watches) watch.startInterval();
    this.interval = interval;
    if (watches.some(({ limit }) => TABLE_COUNTERS.includes(limit.counter))) sources.settle();
    for (const watch of watches) {
      if (!watch.check(clock.ticks) || !this.sendsTraps(watch)) continue;
      const index = indexOf(watch.ifIndex, watch.limit.counter);
      this.context.notify(notificationAt(registry, remoraThresholdCrossing, index));
    }
  }
}

export const indexOf = (ifIndex: number, counter: string): Oid => [ifIndex, COUNTERS.indexOf(counter) + 1];

export const tcaGroup = (context: GroupContext): ThresholdAlerts => new ThresholdAlerts(context);
