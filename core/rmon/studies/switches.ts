import { APMMON_MIB } from '../../../mibs/apmmon-mib.ts';
import type { Setter } from '../mib/cell-writer.ts';
import type { Oid } from '../mib/oid.ts';
import { nested, numbered, RowMap } from '../mib/rows.ts';
import { SetError } from '../mib/set-error.ts';
import { Signal } from '../../base/signal.ts';
import { appRows } from '../apm/app-dir-table.ts';
import type { AppDirectory } from '../apm/app-directory.ts';
import { forgetSaved } from '../patterns/settings.ts';
import type { GroupContext } from '../context.ts';
import { isInProtocolDir, type Metric, metricFor, METRICS } from './metrics.ts';

const { perfMetricDirTable, perfMetricProtocolDirTable } = APMMON_MIB.tables;
const { perfMetricDirLastChange, perfMetricProtocolDirLastChange } = APMMON_MIB.scalars;
const Support = perfMetricDirTable.columns.perfMetricDirConfig.syntax.labels;

const support = (on: boolean): number => (on ? Support.supportedOn : Support.supportedOff);
const pairKey = (protocol: number, metric: number): number => protocol * 8 + metric;

function switchSetter(apply: (on: boolean, index: Oid) => void): Setter<number> {
  return {
    check(value) {
      if (value === Support.notSupported) throw new SetError('inconsistentValue', 'the probe supports this');
    },
    apply: (value, index) => apply(value === Support.supportedOn, index),
  };
}

/** The two directories: which metrics are computed, for which protocols, and where servers are discovered. */
export class Switches {
  /** Without a protocol, the metric went off for all of them. */
  readonly switchedOff = new Signal<[metric: number, protocol?: number]>();
  readonly discoveryOff = new Signal<[protocol: number]>();
  private readonly metricsOff = new Set<number>();
  private readonly computed = new Set<number>();
  private readonly discovering = new Set<number>();

  constructor(context: GroupContext, apps: AppDirectory) {
    this.serveMetrics(context);
    this.serveProtocols(context, apps);
  }

  get areAllOff(): boolean {
    return this.computed.size === 0;
  }

  computes(protocol: number, metric: number): boolean {
    return this.computed.has(pairKey(protocol, metric)) && !this.metricsOff.has(metric);
  }

  discovers(protocol: number, metric: number): boolean {
    return this.discovering.has(pairKey(protocol, metric));
  }

  private serveMetrics({ registry, clock }: GroupContext): void {
    let lastChange = 0;
    const rows = new RowMap<Metric>();
    // An ID of one octet, and one parameter of zero.
    for (const metric of METRICS) rows.set([1, metric.index, 1, 0], metric);
    const perfMetricDirConfig = switchSetter((on, [, metric]) => {
      if (on !== this.metricsOff.has(metric)) return;
      lastChange = clock.ticks;
      if (on) return void this.metricsOff.delete(metric);
      this.metricsOff.add(metric);
      this.switchedOff.emit(metric);
    });
    registry.table(
      perfMetricDirTable,
      rows,
      {
        perfMetricDirLocalIndex: ({ index }) => index,
        perfMetricDirDescr: ({ description }) => description,
        perfMetricDirConfig: ({ index }) => support(!this.metricsOff.has(index)),
      },
      { setters: { perfMetricDirConfig } },
    );
    registry.scalar(perfMetricDirLastChange, () => lastChange);
  }

  private serveProtocols({ registry, clock }: GroupContext, apps: AppDirectory): void {
    let lastChange = 0;
    const setter = (pairs: Set<number>, whenOff: (protocol: number, metric: number) => void): Setter<number> =>
      switchSetter((on, [protocol, metric]) => {
        const key = pairKey(protocol, metric);
        if (on === pairs.has(key)) return;
        lastChange = clock.ticks;
        if (on) return void pairs.add(key);
        pairs.delete(key);
        whenOff(protocol, metric);
      });
    const config = setter(this.computed, (protocol, metric) => this.switchedOff.emit(metric, protocol));
    const discovery = setter(this.discovering, (protocol) => {
      if (!METRICS.some(({ index }) => this.discovers(protocol, index))) this.discoveryOff.emit(protocol);
    });
    registry.table(
      perfMetricProtocolDirTable,
      nested(appRows(apps, isInProtocolDir), (app) =>
        numbered(1, METRICS.length, (metric) => metricFor(app, metric) && pairKey(app.index, metric)),
      ),
      {
        perfMetricProtocolDirConfig: (key) => support(this.computed.has(key)),
        perfMetricProtocolDirServerDynamic: (key) => support(this.discovering.has(key)),
      },
      { setters: { perfMetricProtocolDirConfig: config, perfMetricProtocolDirServerDynamic: discovery } },
    );
    registry.scalar(perfMetricProtocolDirLastChange, () => lastChange);

    apps.removed.listen(({ index: protocol }) => {
      for (const { index: metric } of METRICS) {
        for (const { apply } of [config, discovery]) apply(Support.supportedOff, [protocol, metric]);
      }
      forgetSaved(registry, perfMetricProtocolDirTable.name, [protocol]);
    });
  }
}
