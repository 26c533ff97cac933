// One view of alarmTable and hcAlarmTable, for reading and for writing.
import { z } from 'zod';
import type { Crossing, Threshold } from '../../../rmon/patterns/threshold.ts';
import { DELTA, magnitudeOf, statusOf, ValueStatus } from '../../../rmon/patterns/variable.ts';
import type { Oid } from '../../../rmon/mib/oid.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import type { Assignment } from '../../../rmon/mib/transaction.ts';
import { textOf, type Reading } from '../../../rmon/mib/values.ts';
import type { Probe } from '../../../probe/probe.ts';
import { rowIndex } from '../captures/inputs.ts';

export const alarmId = z.object({ table: z.enum(['alarm', 'hcAlarm']), index: rowIndex });

export type AlarmId = z.output<typeof alarmId>;
export type AlarmTable = AlarmId['table'];

export interface AlarmSettings {
  readonly variable: Oid;
  readonly interval: number;
  readonly isDelta: boolean;
  /** As alarmStartupAlarm. */
  readonly startup: number;
  readonly thresholds: Readonly<Record<Crossing, bigint>>;
  /** Indexes in eventTable, or 0. */
  readonly events: Readonly<Record<Crossing, number>>;
  readonly owner: string;
}

export interface AlarmRow extends AlarmId, AlarmSettings {
  /** There while the row is active. */
  readonly watch: Threshold | undefined;
}

/** Lower numbers are left to managers and to imported lines. */
export const FIRST_INDEX = 1000;

const ABSOLUTE = 1;
const COLUMN_WORDS = { rising: 'Rising', falling: 'Falling' } as const;
const STATUSES = {
  alarm: { create: 'valid', pause: 'underCreation', resume: 'valid', remove: 'invalid' },
  hcAlarm: { create: 'createAndGo', pause: 'notInService', resume: 'active', remove: 'destroy' },
} as const;

export const SIDES = ['rising', 'falling'] as const;
export const bySide = <Value>(of: (side: Crossing) => Value): Record<Crossing, Value> => ({
  rising: of('rising'),
  falling: of('falling'),
});

export const isSameAlarm = (a: AlarmId, b: AlarmId): boolean => a.table === b.table && a.index === b.index;

function rowOf(table: AlarmTable, index: number, columns: object, watch: Threshold | undefined): AlarmRow {
  // A row that a manager is still making may lack its variable and its interval.
  const column = (name: string): unknown => (columns as Record<string, unknown>)[table + name];
  const number = (name: string): number => Number(column(name) ?? 0);
  const wide = (word: string): bigint =>
    ((BigInt(number(`${word}ThreshAbsValueHi`)) << 32n) | BigInt(number(`${word}ThreshAbsValueLo`))) *
    (number(`${word}ThresholdValStatus`) === ValueStatus.negative ? -1n : 1n);
  return {
    table,
    index,
    watch,
    variable: (column('Variable') ?? []) as Oid,
    interval: number('Interval'),
    isDelta: number('SampleType') === DELTA,
    startup: number('StartupAlarm'),
    thresholds: bySide((side) =>
      table === 'alarm' ? BigInt(number(`${COLUMN_WORDS[side]}Threshold`)) : wide(COLUMN_WORDS[side]),
    ),
    events: bySide((side) => number(`${COLUMN_WORDS[side]}EventIndex`)),
    owner: textOf(column('Owner') as Uint8Array),
  };
}

export function alarmRows({ registry, groups }: Probe): AlarmRow[] {
  registry.refreshing.emit();
  return [
    ...groups.alarms.all().map(({ id, settings, state }) => rowOf('alarm', id, settings, state)),
    ...groups.hcAlarms.all().map(({ id, settings, state }) => rowOf('hcAlarm', id, settings, state?.threshold)),
  ];
}

export const alarmWith = (probe: Probe, id: AlarmId): AlarmRow | undefined =>
  alarmRows(probe).find((row) => isSameAlarm(row, id));

/** alarmTable holds 32-bit signed values only. */
export function tableFor(registry: Registry, { variable, thresholds }: AlarmSettings): AlarmTable {
  const isWide = registry.objectAt(variable)?.object.syntax.base === 'Counter64';
  return isWide || SIDES.some((side) => BigInt.asIntN(32, thresholds[side]) !== thresholds[side]) ? 'hcAlarm' : 'alarm';
}

function columnsOf(table: AlarmTable, settings: AlarmSettings): Record<string, Reading> {
  const { variable, interval, isDelta, startup, thresholds, events, owner } = settings;
  const columns: Record<string, Reading> = {
    Variable: variable,
    Interval: interval,
    SampleType: isDelta ? DELTA : ABSOLUTE,
    StartupAlarm: startup,
    Owner: owner,
  };
  for (const side of SIDES) {
    const [word, threshold] = [COLUMN_WORDS[side], thresholds[side]];
    columns[`${word}EventIndex`] = events[side];
    if (table === 'alarm') {
      columns[`${word}Threshold`] = Number(threshold);
    } else {
      columns[`${word}ThreshAbsValueHi`] = Number(magnitudeOf(threshold) >> 32n);
      columns[`${word}ThreshAbsValueLo`] = Number(BigInt.asUintN(32, magnitudeOf(threshold)));
      columns[`${word}ThresholdValStatus`] = statusOf(threshold);
    }
  }
  return columns;
}

export function alarmAssignments(
  registry: Registry,
  { table, index }: AlarmId,
  status: keyof (typeof STATUSES)[AlarmTable],
  settings?: AlarmSettings,
): Assignment[] {
  const columns = Object.entries({ ...(settings && columnsOf(table, settings)), Status: STATUSES[table][status] });
  return registry.assignments([index], Object.fromEntries(columns.map(([name, value]) => [table + name, value])));
}
