import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { IF_MIB } from '../../../mibs/if-mib.ts';
import type { MibObject, MibTable } from '../../../mibs/module.ts';
import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { MAX_INTEGER32, wraps } from '../mib/values.ts';
import type { DataSource } from '../sources/data-source.ts';

/** Sets one counter's threshold. What it leaves out stays as an earlier rule has it. */
export interface Rule {
  readonly counter: string;
  /** By name. Without it, the rule is for every captured interface and file, but for no VLAN. */
  readonly interface?: string;
  readonly threshold: number | 'off';
  readonly sampleType?: 'delta' | 'absolute';
  readonly description?: string;
  /** What tcaTrapEnabler is until somebody sets it. */
  readonly trap?: boolean;
}

export type Origin = 'default' | 'window' | 'config';

/** What all the rules for one counter of one interface add up to. */
export interface Limit extends Required<Omit<Rule, 'interface'>> {
  /** Of the last rule. */
  readonly origin: Origin;
  readonly interface?: string;
}

/** Errors are of the physical layer, for which Bellcore wants traps off at first. */
export const DEFAULT_RULES: readonly Rule[] = [
  { counter: 'ifInErrors', threshold: 100, description: 'Receive errors', trap: false },
  { counter: 'ifOutErrors', threshold: 100, description: 'Send errors', trap: false },
  { counter: 'ifInDiscards', threshold: 1000, description: 'Receive discards' },
  { counter: 'ifOutDiscards', threshold: 1000, description: 'Send discards' },
  { counter: 'etherStatsDropEvents', threshold: 0, description: 'Capture drops' },
];

const countersOf = ({ columns }: MibTable): MibObject[] =>
  Object.values(columns).filter(({ syntax }) => wraps(syntax) && syntax.base !== 'TimeTicks');

/** Counted frame by frame. The others are current only once the pending traffic has been settled. */
const LINK_COUNTERS = [
  IF_MIB.tables.ifTable,
  IF_MIB.tables.ifXTable,
  RMON_MIB.tables.etherStatsTable,
  HC_RMON_MIB.tables.mediaIndependentTable,
].flatMap(countersOf);

export const TABLE_COUNTERS = [
  RMON_MIB.tables.hostControlTable.columns.hostControlTableSize,
  RMON_MIB.tables.matrixControlTable.columns.matrixControlTableSize,
  RMON2_MIB.tables.hlHostControlTable.columns.hlHostControlNlInserts,
  RMON2_MIB.tables.hlMatrixControlTable.columns.hlMatrixControlNlInserts,
].map(({ name }) => name);

/** The potential alerts of an interface. A counter's place is its tcaIndex, which managers keep: add only at the end. */
export const COUNTERS: readonly string[] = [
  ...new Set([...DEFAULT_RULES.map(({ counter }) => counter), ...LINK_COUNTERS.map(({ name }) => name)]),
  ...TABLE_COUNTERS,
];

export const isThresholdCounter = (name: string): boolean => COUNTERS.includes(name);

export const NOT_A_THRESHOLD_COUNTER =
  'must be a counter of ifTable, ifXTable, etherStatsTable or mediaIndependentTable, such as ifInErrors, ' +
  `or one of ${TABLE_COUNTERS.join(', ')}`;

/** Checks saved rules. */
export function parseRules(value: unknown): readonly Rule[] {
  const fits = ({ counter, threshold, sampleType = 'delta', description = '', interface: name = '' }: Rule): boolean =>
    isThresholdCounter(counter) &&
    (threshold === 'off' || (Number.isInteger(threshold) && threshold >= 0 && threshold <= MAX_INTEGER32)) &&
    ['delta', 'absolute'].includes(sampleType) &&
    [description, name].every((text) => typeof text === 'string');
  if (Array.isArray(value) && value.every(fits)) return value as Rule[];
  throw new Error('not a list of thresholds');
}

/** A later origin overrides an earlier one, and within one origin a rule that names the interface overrides the rest. */
export function limitsOf({ kind, link }: DataSource, rules: Readonly<Record<Origin, readonly Rule[]>>): Limit[] {
  const limits = new Map<string, Limit>();
  for (const origin of ['default', 'window', 'config'] as const) {
    const general = rules[origin].filter((rule) => rule.interface === undefined && kind !== 'vlan');
    for (const rule of [...general, ...rules[origin].filter((rule) => rule.interface === link.name)]) {
      const before = limits.get(rule.counter);
      limits.set(rule.counter, {
        ...rule,
        origin,
        sampleType: rule.sampleType ?? before?.sampleType ?? 'delta',
        description: rule.description ?? before?.description ?? rule.counter,
        trap: rule.trap ?? before?.trap ?? true,
      });
    }
  }
  return [...limits.values()];
}
