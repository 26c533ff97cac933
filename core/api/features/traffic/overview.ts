import { UserError } from '../../../base/errors.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { DataSource } from '../../../rmon/sources/data-source.ts';
import { SECOND, TICK } from '../../../base/time/clock.ts';
import { collectionOn, collectionsOn, numberAt } from './collections.ts';
import { distribution, sharesOf, type ProtocolShare } from './protocols.ts';

const SIZES = ['64', '65to127', '128to255', '256to511', '512to1023', '1024to1518'];

/** The counts that may be missing are those that this source can't show. */
export interface Overview {
  /** When counting began, in milliseconds since 1970. */
  readonly since: number;
  /** Without the time in which nothing was captured. */
  readonly seconds: number;
  readonly packets: number;
  readonly octets: number;
  readonly drops: number;
  /** Packets in RMON's six size buckets, and then the longer ones. */
  readonly sizes: readonly number[];
  readonly broadcasts?: number;
  readonly multicasts?: number;
  readonly undersize?: number;
  readonly crcErrors?: number;
  readonly fragments?: number;
  readonly jabbers?: number;
  readonly ipHosts: number;
  /** How often an IP host has made room for a newer one. Missing until the table is full. */
  readonly evictions?: number;
  readonly macHosts: number;
  readonly protocols: readonly ProtocolShare[];
}

/** Its rates are `null` where nothing could be captured. */
export interface TimelineStep {
  readonly time: number;
  readonly bitRate: number | null;
  readonly packetRate: number | null;
}

export function sourceOf({ sources }: Probe, ifIndex: number): DataSource {
  const source = sources.get(ifIndex);
  if (!source) throw new UserError(`There is no data source ifIndex.${ifIndex}. Choose another.`);
  return source;
}

export const wasInterrupted = (probe: Probe, source: DataSource, from: number, to: number): boolean =>
  probe.sources.feedsOf(source).every((feed) => feed.wasInterrupted(from, to));

export const totalOf = ({ registry }: Probe, source: number, suffix: string): number =>
  numberAt(registry, `etherStats${suffix}`, [collectionOn(registry, 'etherStatsTable', source)]);

export function overview(probe: Probe, ifIndex: number): Overview {
  const { registry, clock } = probe;
  const source = sourceOf(probe, ifIndex);
  const { showsErrors } = source;
  const feeds = probe.sources.feedsOf(source);
  /** The user may have deleted any collection, which leaves only its own figure out. */
  const isCollected = (table: string): boolean => collectionsOn(registry, table, ifIndex).length > 0;
  // A VLAN has its totals from the start, and collections only once a page needs them.
  const bare: Record<string, number> | undefined =
    source.kind === 'vlan' && !isCollected('etherStatsTable')
      ? { Pkts: source.totals.total('packets'), Octets: source.totals.total('octets') }
      : undefined;
  const total = (suffix: string): number => (bare ? (bare[suffix] ?? 0) : totalOf(probe, ifIndex, suffix));
  const ofCollection = (table: string, name: string): number =>
    isCollected(table) ? numberAt(registry, name, [collectionOn(registry, table, ifIndex)]) : 0;
  const unlessHidden = (suffix: string, isVisible: boolean): number | undefined =>
    total(suffix) || (isVisible ? 0 : undefined);

  const start = total('CreateTime') * TICK || -clock.lead;
  const missed = (feeds.length === 1 ? feeds[0].gaps : []).reduce(
    (sum, { from, to }) => sum + Math.max(0, Math.min(to, clock.now) - Math.max(from, start)),
    0,
  );
  const macHosts = ofCollection('hostControlTable', 'hostControlTableSize');
  const [inserts, deletes, mostHosts] = ['Inserts', 'Deletes', 'MaxDesiredEntries'].map((suffix) =>
    ofCollection('hlHostControlTable', `hlHostControlNl${suffix}`),
  );
  return {
    since: clock.wallTime(start / TICK),
    seconds: Math.round((clock.now - start - missed) / TICK) / (SECOND / TICK),
    packets: total('Pkts'),
    octets: total('Octets'),
    drops: total('DropEvents'),
    sizes: [...SIZES.map((size) => total(`Pkts${size}Octets`)), total('OversizePkts')],
    broadcasts: unlessHidden('BroadcastPkts', macHosts > 0),
    multicasts: unlessHidden('MulticastPkts', macHosts > 0),
    undersize: unlessHidden('UndersizePkts', showsErrors),
    crcErrors: unlessHidden('CRCAlignErrors', showsErrors),
    fragments: unlessHidden('Fragments', showsErrors),
    jabbers: unlessHidden('Jabbers', showsErrors),
    ipHosts: inserts - deletes,
    evictions: deletes > 0 && inserts - deletes === mostHosts ? deletes : undefined,
    macHosts,
    protocols: isCollected('protocolDistControlTable') ? sharesOf(distribution(probe, ifIndex, 'Octets')) : [],
  };
}

/** Throughput over the last `seconds`, by default since counting began. */
export function timeline(probe: Probe, ifIndex: number, seconds?: number): TimelineStep[] {
  const source = sourceOf(probe, ifIndex);
  const began = (totalOf(probe, ifIndex, 'CreateTime') * TICK) / SECOND;
  const { step, steps } = source.timeline.series(probe.clock.now, seconds);
  // A live capture's last step isn't over, and would always draw a dip.
  const complete = probe.sources.liveTime ? steps.slice(0, -1) : steps;
  return complete
    .filter(({ start }) => start + step > began)
    .map(({ start, packets, inOctets, outOctets }) => {
      const isGap = packets === 0 && wasInterrupted(probe, source, start * SECOND, (start + step) * SECOND);
      return {
        time: probe.clock.wallTime((start * SECOND) / TICK),
        bitRate: isGap ? null : (8 * (inOctets + outOctets)) / step,
        packetRate: isGap ? null : packets / step,
      };
    });
}
