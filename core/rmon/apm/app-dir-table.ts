import { APM_MIB } from '../../../mibs/apm-mib.ts';
import type { Setter } from '../mib/cell-writer.ts';
import { ZERO_DOT_ZERO, type Oid } from '../mib/oid.ts';
import { nested, numbered, type Rows, walked } from '../mib/rows.ts';
import { columnsNamed } from '../mib/served-table.ts';
import { Signal } from '../../base/signal.ts';
import { firstWhere } from '../../base/tables/search.ts';
import { Orientation } from '../../analysis/transactions/transaction.ts';
import type { GroupContext } from '../context.ts';
import type { AppDirectory } from './app-directory.ts';
import { type App, BUCKETS, type Measure } from './app.ts';
import type { Measurement } from './measurement.ts';
import { forgetSaved } from '../patterns/settings.ts';

const { apmAppDirTable, apmUserDefinedAppTable } = APM_MIB.tables;
const { apmBucketBoundaryLastChange, apmAppDirID } = APM_MIB.scalars;
const Config = apmAppDirTable.columns.apmAppDirConfig.syntax.labels;

export const BOUNDARY_COLUMNS = Array.from(
  { length: BUCKETS - 1 },
  (_, i) => `apmAppDirResponsivenessBoundary${i + 1}`,
);

/** The applications that `wanted` accepts, by AppLocalIndex. */
export function appRows(apps: AppDirectory, wanted: (app: App) => boolean = () => true): Rows<App> {
  return walked({
    get(index) {
      const app = index.length === 1 ? apps.withIndex(index[0]) : undefined;
      return app && wanted(app) ? app : undefined;
    },
    next(after) {
      const all = apps.all();
      for (let i = firstWhere(all.length, (at) => all[at].index > (after[0] ?? 0)); i < all.length; i++) {
        if (wanted(all[i])) return { index: [all[i].index], row: all[i] };
      }
      return undefined;
    },
  });
}

/** Returns a signal that fires when any boundary changes. */
export function appDirTable({ registry, clock }: GroupContext, measurement: Measurement): Signal {
  const { apps } = measurement;
  const boundaryChanged = new Signal();
  let lastChange = 0;

  const setter = (change: (measure: Measure, value: number) => boolean): Setter<number> => ({
    apply(value, [app, orientation]) {
      const measure = apps.measure(app, orientation);
      if (measure && change(measure, value)) apps.revision++;
    },
  });
  const boundarySetter = (position: number): Setter<number> =>
    setter(({ boundaries }, value) => {
      if (boundaries[position] === value) return false;
      boundaries[position] = value;
      lastChange = clock.ticks;
      boundaryChanged.emit();
      return true;
    });
  const configSetter = setter((measure, value) => {
    if (measure.on === (value === Config.on)) return false;
    if (measure.on) apps.withdraw(measure);
    else Object.assign(measure, { on: true, since: measurement.ledger.now });
    return true;
  });

  const byBoundary = <Part>(part: (position: number) => Part): Record<string, Part> =>
    Object.fromEntries(BOUNDARY_COLUMNS.map((name, position) => [name, part(position)]));
  const rows = nested(appRows(apps), (app) => numbered(1, Orientation.streaming, (kind) => app.measure(kind)));
  registry.table(
    apmAppDirTable,
    rows,
    columnsNamed({
      apmAppDirConfig: ({ on }: Measure) => (on ? Config.on : Config.off),
      ...byBoundary((position) => (measure: Measure) => measure.boundaries[position]),
    }),
    {
      setters: { apmAppDirConfig: configSetter, ...byBoundary(boundarySetter) },
      exists(index, transaction) {
        const isRestoring = transaction === undefined;
        if (isRestoring) apps.learn(index[0]);
        return rows.get(index) !== undefined;
      },
    },
  );
  registry.scalar(apmBucketBoundaryLastChange, () => lastChange);
  apps.removed.listen(({ index }) => forgetSaved(registry, apmAppDirTable.name, [index]));

  registry.table(
    apmUserDefinedAppTable,
    appRows(apps, ({ kind }) => kind === 'learned'),
    {
      apmUserDefinedAppParentIndex: ({ protocol }) => protocol?.localIndex,
      apmUserDefinedAppApplication: ({ name }) => name,
    },
  );
  return boundaryChanged;
}

/** Register it after all that it stands for, so that a SET, or a restart, gives it its value last. */
export function directoryId({ registry }: GroupContext, apps: AppDirectory): void {
  let known: { id: Oid; revision: number } | undefined;
  function current(): Oid {
    if (known && known.revision !== apps.revision) {
      known = undefined;
      forgetSaved(registry, apmAppDirID.name, [0]);
    }
    return known?.id ?? ZERO_DOT_ZERO;
  }
  registry.scalar(apmAppDirID, current, { apply: (id) => (known = { id, revision: apps.revision }) });
  registry.changed.listen(current);
}
