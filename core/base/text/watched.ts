// What an alarm watches, in plain words. The window imports this file too.
import type { Unit } from './samples.ts';

export const SUBJECT_KINDS = ['link', 'host', 'site', 'program', 'vlan', 'equation'] as const;
export type SubjectKind = (typeof SUBJECT_KINDS)[number];

/** A part of the traffic. A whole link has no `value`. */
export interface Subject {
  readonly kind: SubjectKind;
  readonly value: string;
}

interface MetricWords {
  readonly label: string;
  readonly unit: Unit;
  /** Only a whole link has it. */
  readonly ofLink?: boolean;
}

const metrics = {
  traffic: { label: 'Traffic', unit: 'octets' },
  inbound: { label: 'Inbound traffic', unit: 'octets', ofLink: true },
  outbound: { label: 'Outbound traffic', unit: 'octets', ofLink: true },
  packets: { label: 'Packet rate', unit: 'packets' },
  broadcasts: { label: 'Broadcast rate', unit: 'packets', ofLink: true },
  responseTime: { label: 'Response time', unit: 'microseconds' },
  failures: { label: 'Failed requests', unit: 'none' },
  problems: { label: 'New problems', unit: 'none', ofLink: true },
  newHosts: { label: 'New hosts', unit: 'none', ofLink: true },
  drops: { label: 'Missed packets', unit: 'none', ofLink: true },
} as const;

export type Metric = keyof typeof metrics;
export const METRICS: Readonly<Record<Metric, MetricWords>> = metrics;
export const METRIC_NAMES = Object.keys(metrics) as Metric[];

/** A response time is taken as it stands. The others are counters, whose change is compared. */
export const isCounted = (metric: Metric): boolean => metric !== 'responseTime';

/** Untagged and priority-tagged frames count in VLAN 1. */
export const vlanEquation = (vlan: number): string => (vlan === 1 ? '(not vlan or vlan 0 or vlan 1)' : `vlan ${vlan}`);

export const isMac = (address: string): boolean => /^([\da-f]{2}:){5}[\da-f]{2}$/i.test(address);

export const hostEquation = (address: string): string => `${isMac(address) ? 'ether ' : ''}host ${address}`;

/** A site or a program has none, as it is known of a connection and not of a frame. */
export function equationOfSubject({ kind, value }: Subject): string | undefined {
  if (kind === 'host') return hostEquation(value);
  if (kind === 'vlan') return vlanEquation(Number(value));
  return kind === 'equation' ? value : undefined;
}

/** What follows the metric, as in `on eth0` or `of video.example`. */
export function describeSubject({ kind, value }: Subject, link: string): string {
  if (kind === 'link') return `on ${link}`;
  if (kind === 'vlan') return `in VLAN ${value}`;
  return kind === 'equation' ? `matching “${value}”` : `of ${value}`;
}
