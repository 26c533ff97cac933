// What an alarm measured when it crossed a threshold, in words.
import type { Oid } from '../mib/oid.ts';
import type { Registry } from '../mib/registry.ts';
import { formatSample, readsAsRate, type Unit } from '../../base/text/samples.ts';
import type { Measurement } from './threshold.ts';
import { DELTA, describeVariable } from './variable.ts';

export function unitOf(registry: Registry, variable: Oid): Unit {
  const { name = '', units } = registry.objectAt(variable)?.object ?? {};
  if (units === 'microseconds') return units;
  if (/Overflow|Max|Requested|Granted/.test(name)) return 'none';
  // etherStatsPkts64Octets counts packets.
  return /Pkts|Frames/.test(name) ? 'packets' : /Octets/.test(name) ? 'octets' : 'none';
}

/** Up to where the threshold is named. */
function comparison(registry: Registry, { settings, crossing }: Measurement, amount: string, rate = ''): string {
  const { variable, sampleType, interval } = settings;
  const measured = sampleType === DELTA ? `changed by ${amount} in ${interval} s${rate}` : `is ${amount}`;
  return `${describeVariable(registry, variable)} ${measured}, at or ${crossing === 'rising' ? 'above' : 'below'}`;
}

/** With every digit, for managers. */
export function describeExactly(registry: Registry, measurement: Measurement): string {
  const { settings, crossing, value } = measurement;
  return `${comparison(registry, measurement, String(value))} the ${crossing} threshold of ${settings[crossing]}`;
}

/** Rounded, and with the rate of a traffic counter, for people. */
export function describeReadably(registry: Registry, measurement: Measurement): string {
  const { settings, crossing, value } = measurement;
  const { variable, interval, sampleType } = settings;
  const measure = { unit: unitOf(registry, variable), interval, isDelta: sampleType === DELTA };
  const amount = (count: bigint): string => formatSample({ ...measure, isDelta: false }, Number(count));
  const rate = readsAsRate(measure) ? ` (${formatSample(measure, Number(value))})` : '';
  return `${comparison(registry, measurement, amount(value), rate)} ${amount(settings[crossing])}`;
}
