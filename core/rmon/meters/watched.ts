// Which variables mean what in plain words.
import { printable } from '../../base/text/printable.ts';
import { describeSubject, METRIC_NAMES, METRICS, type Metric, type Subject } from '../../base/text/watched.ts';
import type { Oid } from '../mib/oid.ts';
import { subjectOf, type Meters } from './index.ts';

/** The standard objects that measure a whole link. A new alarm takes the first. */
export const LINK_OBJECTS: Readonly<Partial<Record<Metric, readonly string[]>>> = {
  traffic: ['etherStatsHighCapacityOctets', 'etherStatsOctets'],
  inbound: ['mediaIndependentInHighCapacityOctets', 'mediaIndependentInOctets'],
  outbound: ['mediaIndependentOutHighCapacityOctets', 'mediaIndependentOutOctets'],
  packets: ['etherStatsHighCapacityPkts', 'etherStatsPkts'],
  broadcasts: ['etherStatsBroadcastPkts'],
  newHosts: ['hostControlTableSize', 'hlHostControlNlInserts'],
  drops: ['etherStatsDropEvents'],
};

export const METER_OBJECTS: Readonly<Partial<Record<Metric, string>>> = {
  traffic: 'remoraMeterOctets',
  packets: 'remoraMeterPkts',
  responseTime: 'remoraMeterResponseTime',
  failures: 'remoraMeterFailures',
  problems: 'remoraMeterProblems',
};

export interface Watched {
  readonly metric: Metric;
  readonly subject: Subject;
  /** The ifIndex of the data source. */
  readonly source: number;
}

export function watchedBy({ control, inputs }: Meters, variable: Oid): Watched | undefined {
  const served = inputs.context.registry.objectAt(variable);
  const index = variable.slice(served?.object.oid.length);
  const source = served?.rows.ifIndexOf?.(index);
  if (!served || source === undefined) return undefined;
  const { name } = served.object;
  const metric = METRIC_NAMES.find((one) => METER_OBJECTS[one] === name || LINK_OBJECTS[one]?.includes(name));
  const meter = metric && METER_OBJECTS[metric] === name ? control.row(...index) : undefined;
  return metric && { metric, source, subject: meter ? subjectOf(meter.settings) : { kind: 'link', value: '' } };
}

/** Not a file's name, since its alarms go on to the next file. */
export function linkName({ inputs }: Meters, ifIndex: number): string {
  const source = inputs.context.sources.get(ifIndex);
  return source && source.kind !== 'file' ? printable(source.link.name) : 'the link';
}

/** As in `Traffic on eth0`. */
export const describeWatched = (meters: Meters, { metric, subject, source }: Watched): string =>
  `${METRICS[metric].label} ${describeSubject({ ...subject, value: printable(subject.value) }, linkName(meters, source))}`;
