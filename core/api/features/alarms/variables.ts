// The integer objects that an alarm can watch, and the ways to name them.
import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import { UserError } from '../../../base/errors.ts';
import type { Crossing } from '../../../rmon/patterns/threshold.ts';
import { magnitudeOf, requireInteger } from '../../../rmon/patterns/variable.ts';
import { decodeIndex, indexObjects } from '../../../rmon/mib/index-codec.ts';
import { formatOid, parseOid, type Oid } from '../../../rmon/mib/oid.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import { entriesOf } from '../../../rmon/mib/rows.ts';
import type { ServedObject } from '../../../rmon/mib/served-table.ts';
import { isNumeric, wraps } from '../../../rmon/mib/values.ts';
import type { Probe } from '../../../probe/probe.ts';
import { exampleAmount, parseAmount } from '../../../base/text/amounts.ts';
import type { Measure } from '../../../base/text/samples.ts';
import { printable } from '../../../base/text/printable.ts';
import { inSlices } from '../../../base/time/slices.ts';
import { showValue } from '../tables/cells.ts';

const MOST_INSTANCES = 50;
const UNITLESS: Measure = { unit: 'none', interval: 1, isDelta: false };

export const sampling = {
  variable: z.string().trim().max(1500),
  /** Seconds. */
  interval: z.int32().min(1),
  isDelta: z.boolean(),
};

interface VariableGroup {
  readonly module: string;
  /** Empty for a module's scalars. */
  readonly table: string;
  readonly objects: { readonly name: string; readonly isCounter: boolean }[];
}

interface Instances {
  /** More match than are listed. */
  readonly more: boolean;
  readonly instances: readonly { readonly variable: string; readonly label: string; readonly value: number }[];
}

function oidNamed(registry: Registry, name: string): Oid | undefined {
  if (name === 'iso') return [1];
  const table = registry.objects.find((served) => served.table?.entry === name)?.table;
  return table ? [...table.oid, 1] : registry.objectNamed(name)?.object.oid;
}

/** Takes `ifInErrors.1`, `IF-MIB::ifInErrors.1`, `ifEntry.14.1` or dotted numbers. The instance need not be there yet. */
export function parseVariable(registry: Registry, text: string): Oid {
  if (text === '') throw new UserError('Choose a variable to watch.');
  const [name, ...rest] = text.replace(/^[\w-]+::/, '').split('.');
  const head = /^\d*$/.test(name) ? [name] : oidNamed(registry, name);
  if (!head) {
    const names = registry.objects.map(({ object }) => object.name);
    throw new UserError(`The probe has no object named ${printable(name)}. The nearest is ${closest(name, names)}.`);
  }
  const oid = parseOid([...head, ...rest].join('.'));
  if (!oid) throw new UserError(`${printable(text)} is no variable: after the name come numbers, as in ifInErrors.1.`);
  const served = registry.objectAt(oid);
  if (served?.object.oid.length === oid.length) {
    const example = formatOid(served.rows.next([])?.index ?? [1]);
    throw new UserError(`${served.object.name} needs an instance after it, as in ${served.object.name}.${example}.`);
  }
  requireInteger(registry, oid, false);
  return oid;
}

/** A bare number is the sample itself, as a manager would set it. */
export function parseThreshold(text: string, side: Crossing, measure: Measure = UNITLESS): bigint {
  const value = /^-?(\d+|\d{1,3}(,\d{3})+)$/.test(text) ? BigInt(text.replaceAll(',', '')) : undefined;
  if (value !== undefined && magnitudeOf(value) < 2n ** 64n) return value;
  const amount = /[a-z]$/i.test(text) ? parseAmount(text, measure) : NaN;
  if (!Number.isNaN(amount)) return BigInt(amount);
  const example = exampleAmount(measure);
  const or = example.includes(' ') ? ` or an amount like ${example}` : '';
  throw new UserError(
    `The ${side} threshold must be a whole number of at most 64 bits${or}, not “${printable(text)}”.`,
  );
}

const isMeasurement = ({ object, table, rows, writer }: ServedObject): boolean =>
  isNumeric(object.syntax.base) && !writer && !table?.index.includes(object.name) && rows.next([]) !== undefined;

/** The objects that have an instance now, without settings and indexes. */
export function variableTree({ registry }: Probe): VariableGroup[] {
  registry.refreshing.emit();
  const groups = new Map<string, VariableGroup>();
  for (const { object, table } of registry.objects.filter(isMeasurement)) {
    const key = table?.name ?? object.module;
    const group = groups.get(key) ?? { module: object.module, table: table?.name ?? '', objects: [] };
    group.objects.push({ name: object.name, isCounter: wraps(object.syntax) });
    groups.set(key, group);
  }
  return [...groups.values()];
}

/** What tells an instance from the others: its interface, its protocol, its addresses. */
function labeller({ registry, sources, directory }: Probe, { table, rows }: ServedObject): (index: Oid) => string {
  if (!table) return () => 'The probe';
  const objects = indexObjects(table);
  return (index) => {
    const isInterface = /ifIndex$/i.test(objects[0].name);
    const source = sources.get(isInterface ? index[0] : (rows.ifIndexOf?.(index) ?? 0));
    const parts = (decodeIndex(table, index) ?? []).flatMap((value, position) => {
      const object = objects[position];
      if (object.syntax.convention?.name === 'TimeFilter') return [];
      if (position === 0 && source) return printable(source.link.name) + (value === source.ifIndex ? '' : ` #${value}`);
      const protocol = object.name === 'protocolDirLocalIndex' ? directory.withLocalIndex(Number(value)) : undefined;
      return protocol?.path ?? showValue(registry, object, value);
    });
    return parts.toReversed().join(' · ');
  };
}

export async function instancesOf(probe: Probe, name: string, search: string): Promise<Instances> {
  const served = probe.registry.objectNamed(name);
  if (!served) throw new UserError(`The probe has no object named ${printable(name)}.`);
  probe.registry.refreshing.emit();
  const labelOf = labeller(probe, served);
  const words = search.toLowerCase().split(/\s+/);
  const found: Instances['instances'][number][] = [];
  function* untilEnough<Item>(items: Iterable<Item>): Generator<Item> {
    for (const item of items) {
      if (found.length > MOST_INSTANCES) return;
      yield item;
    }
  }
  await inSlices(untilEnough(entriesOf(served.rows)), ({ index, row }) => {
    const label = labelOf(index);
    const value = words.every((word) => label.toLowerCase().includes(word)) ? served.read(row, index) : undefined;
    if (value !== undefined) found.push({ variable: `${name}.${formatOid(index)}`, label, value: Number(value) });
  });
  return { more: found.length > MOST_INSTANCES, instances: found.slice(0, MOST_INSTANCES) };
}
