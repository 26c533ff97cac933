import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { ControlTable } from '../mib/control-table.ts';
import { ZERO_DOT_ZERO, type Oid } from '../mib/oid.ts';
import { listed, nested, numbered } from '../mib/rows.ts';
import { SetError } from '../mib/set-error.ts';
import type { Transaction } from '../mib/writer.ts';
import { ticksOf } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { SampleRing } from '../patterns/samples.ts';
import { DELTA, magnitudeOf, requireInteger, statusOf, Variable, type Sample } from '../patterns/variable.ts';

const { usrHistoryControlTable, usrHistoryObjectTable, usrHistoryTable } = RMON2_MIB.tables;

const MAX_OBJECTS = 1024;
const BYTES_PER_VALUE = 96;
const ABSOLUTE = 1;

interface WatchedObject {
  variable: Oid;
  sampleType: number;
}

interface Value {
  readonly start: number;
  readonly end: number;
  readonly sample: Sample;
}

export function userHistoryGroup(context: GroupContext): void {
  const { registry, clock, budget } = context;
  const objectsByControl = new Map<number, WatchedObject[]>();
  const objectAt = ([control, number]: Oid): WatchedObject => {
    const objects = objectsByControl.get(control) ?? [];
    objectsByControl.set(control, objects);
    return (objects[number] ??= { variable: ZERO_DOT_ZERO, sampleType: ABSOLUTE });
  };

  const control = new ControlTable(context, {
    table: usrHistoryControlTable,
    needsMemory: true,
    dependents: [usrHistoryObjectTable],
    unlocked: ['usrHistoryControlBucketsRequested'],
    check: {
      usrHistoryControlObjects(count) {
        if (count > MAX_OBJECTS)
          throw new SetError('resourceUnavailable', `a history has at most ${MAX_OBJECTS} objects`);
      },
    },
    start(row) {
      const { usrHistoryControlObjects: count, usrHistoryControlBucketsRequested: buckets } = row.settings;
      const ring = new SampleRing<Value[]>(row.grant, count * BYTES_PER_VALUE, buckets);
      let variables: Variable[] = [];
      const begin = (): void => {
        const objects = Array.from({ length: count }, (_, i) => objectAt([row.id, i + 1]));
        variables = objects.map(({ variable, sampleType }) => new Variable(context, variable, sampleType === DELTA));
      };
      const take = (start: number, end: number, periods: number): Value[] =>
        variables.map((variable) => ({ start, end, sample: variable.sample(periods) }));
      row.onStop(ring.fill(clock, row.settings.usrHistoryControlInterval, { begin, take }));
      return ring;
    },
    change(row, ring, columns) {
      if (columns.includes('usrHistoryControlBucketsRequested'))
        ring.request(row.settings.usrHistoryControlBucketsRequested);
    },
    columns: {
      usrHistoryControlBucketsGranted: ({ state, settings }) =>
        state?.capacity ??
        budget.quote(
          settings.usrHistoryControlBucketsRequested,
          (settings.usrHistoryControlObjects ?? 1) * BYTES_PER_VALUE,
        ),
    },
  });
  control.changed.listen(([index]) => {
    if (!control.row(index)) objectsByControl.delete(index);
  });

  function requireInactive([index]: Oid, transaction: Transaction): void {
    if (!control.row(index)?.active || !control.draft([index], transaction)?.active) return;
    throw new SetError('inconsistentValue', "a history's objects can't change while it is active");
  }

  registry.table(
    usrHistoryObjectTable,
    nested(control.rows, ({ id, settings }) =>
      numbered(1, settings.usrHistoryControlObjects ?? 0, (n) => objectAt([id, n])),
    ),
    {
      usrHistoryObjectVariable: ({ variable }) => variable,
      usrHistoryObjectSampleType: ({ sampleType }) => sampleType,
    },
    {
      exists: (index, transaction) =>
        index.length === 2 &&
        index[1] >= 1 &&
        index[1] <= (control.draft([index[0]], transaction)?.settings.usrHistoryControlObjects ?? 0),
      setters: {
        usrHistoryObjectVariable: {
          check(oid, index, transaction) {
            requireInactive(index, transaction);
            requireInteger(registry, oid, true);
          },
          apply: (oid, index) => (objectAt(index).variable = oid),
        },
        usrHistoryObjectSampleType: {
          check: (_type, index, transaction) => requireInactive(index, transaction),
          apply: (type, index) => (objectAt(index).sampleType = type),
        },
      },
    },
  );

  const values = control.data((ring) => nested(ring.rows, listed));
  registry.table(usrHistoryTable, values, {
    usrHistoryIntervalStart: ({ start }) => ticksOf(start),
    usrHistoryIntervalEnd: ({ end }) => ticksOf(end),
    usrHistoryAbsValue: ({ sample }) => Number(BigInt.asUintN(32, magnitudeOf(sample))),
    usrHistoryValStatus: ({ sample }) => statusOf(sample),
  });
  registry.table(HC_RMON_MIB.tables.usrHistoryHighCapacityTable, values, {
    usrHistoryHighCapacityOverflowAbsValue: ({ sample }) => Number(magnitudeOf(sample) >> 32n),
    usrHistoryHighCapacityAbsValue: ({ sample }) => magnitudeOf(sample),
  });
}
