import type { LiveCapture } from '../../../probe/live/capture.ts';
import type { Session } from '../../../probe/session.ts';
import type { DataSource, SourceKind } from '../../../rmon/sources/data-source.ts';
import { printable } from '../../../base/text/printable.ts';
import { SECOND } from '../../../base/time/clock.ts';
import { bitRates } from '../switching/rates.ts';
import { numberAt } from '../traffic/collections.ts';

export interface InterfaceRow {
  readonly ifIndex: number;
  readonly name: string;
  readonly kind: SourceKind;
  readonly state: 'captured' | 'up' | 'down';
  /** Bits per second, or 0 if unknown. */
  readonly speed: number;
  /** Bits per second: now in a live capture, and on average in a file. */
  readonly bitRate: number;
  readonly trend: readonly number[];
  readonly octetsIn: number;
  readonly octetsOut: number;
  /** Missing where neither the system nor the capture tells of any. */
  readonly errors: number | undefined;
  readonly discards: number;
}

export const nameOfSource = ({ kind, link }: DataSource): string =>
  printable(kind === 'vlan' ? link.description : link.name);

export function listInterfaces(session: Session, live: LiveCapture): InterfaceRow[] {
  const { probe } = session;
  const isLive = session.kind === 'live';
  const seconds = probe.clock.span / SECOND;
  const hostInterfaces = new Map((isLive ? live.interfaces() : []).map((found) => [found.ifIndex, found]));
  return probe.sources.all().map((source) => {
    const { ifIndex, kind, link } = source;
    const sum = (...names: string[]): number =>
      names.reduce((total, name) => total + numberAt(probe.registry, name, [ifIndex]), 0);
    const host = hostInterfaces.get(ifIndex);
    const trend = host?.rates ?? bitRates(probe, [source.timeline]).map(({ y }) => y ?? 0);
    const average = seconds > 0 ? (8 * sum('ifHCInOctets', 'ifHCOutOctets')) / seconds : 0;
    return {
      ifIndex,
      name: nameOfSource(source),
      kind,
      state: !link.up ? 'down' : !host || host.state === 'capturing' ? 'captured' : 'up',
      speed: link.speed,
      bitRate: isLive ? (trend.at(-1) ?? 0) : average,
      trend: trend.map(Math.round),
      octetsIn: sum('ifHCInOctets'),
      octetsOut: sum('ifHCOutOctets'),
      errors: sum('ifInErrors', 'ifOutErrors') || (link.counters || source.showsErrors ? 0 : undefined),
      discards: sum('ifInDiscards', 'ifOutDiscards'),
    };
  });
}
