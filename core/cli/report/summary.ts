import { Groups } from '../../analysis/connections/groups.ts';
import { SizeClass } from '../../decode/frame.ts';
import { applicationSummary } from '../../rmon/apm/summary.ts';
import { decodeIndex } from '../../rmon/mib/index-codec.ts';
import type { Oid } from '../../rmon/mib/oid.ts';
import type { Probe } from '../../probe/probe.ts';
import { FILE_IF_INDEX, type Session } from '../../probe/session.ts';
import type { DataSource } from '../../rmon/sources/data-source.ts';
import { Leaders } from '../../base/tables/search.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import type { TextTable } from '../../base/text/table.ts';
import { formatBitRate, formatBytes, formatCount, formatDuration } from '../../base/text/units.ts';
import { SECOND, TICK } from '../../base/time/clock.ts';
import { requireTable } from './table-records.ts';

const TOP = 10;
const SIZES = ['64 or less', '65-127', '128-255', '256-511', '512-1023', '1024-1518', 'longer'];

const percent = (part: number, whole: number): string => `${(whole === 0 ? 0 : (100 * part) / whole).toFixed(1)}%`;

function totalsOf({ clock }: Probe, { totals, showsErrors, link }: DataSource): TextTable {
  const seconds = clock.span / SECOND;
  const [packets, octets] = [totals.total('packets'), totals.total('octets')];
  const rows = [
    ['Frames', formatCount(packets)],
    ['Octets', `${formatCount(octets)} (${formatBytes(octets)})`],
    ...(clock.started
      ? [['From', `${new Date(clock.wallTime(-clock.lead / TICK)).toJSON()}, for ${formatDuration(seconds)}`]]
      : []),
    ...(seconds > 0 ? [['Average', formatBitRate((8 * octets) / seconds)]] : []),
    ['Broadcast', formatCount(totals.total('broadcasts'))],
    ['Multicast', formatCount(totals.total('multicasts'))],
    ['CRC errors', showsErrors ? formatCount(totals.crcErrors) : 'not visible here'],
  ];
  return { title: link.name, rows };
}

function sizesOf({ totals }: DataSource): TextTable {
  const rows = SIZES.map((label, sizeClass) => {
    const frames = totals.sized(sizeClass) + (sizeClass === SizeClass.upTo64 ? totals.sized(SizeClass.short) : 0);
    return [label, formatCount(frames), percent(frames, totals.total('packets'))];
  });
  return { title: 'Frame sizes', head: ['Octets', 'Frames', 'Share'], rows };
}

interface Ranked {
  readonly label: string;
  readonly packets: number;
  readonly octets: number;
}

function ranking(title: string, heading: string, ranked: readonly Ranked[], { totals }: DataSource): TextTable {
  const rows = ranked.map(({ label, packets, octets }) => [
    label,
    formatCount(packets),
    formatBytes(octets),
    percent(octets, totals.total('octets')),
  ]);
  return { title, head: [heading, 'Frames', 'Octets', 'Share'], rows };
}

/** Each frame under the highest protocol that it is known to carry, short of verbs. */
function topProtocols({ registry, directory }: Probe): Ranked[] {
  const { rows, columns } = requireTable(registry, 'protocolDistStatsTable');
  const byName = new Map<string, Ranked>();
  const add = (label: string, packets: number, octets: number): void => {
    const sum = byName.get(label);
    byName.set(label, { label, packets: packets + (sum?.packets ?? 0), octets: octets + (sum?.octets ?? 0) });
  };
  rows.scan([FILE_IF_INDEX], (row, index) => {
    const protocol = directory.withLocalIndex(index()[1]);
    if (!protocol?.wildcard || protocol.level === 'verb') return;
    const [packets, octets] = Object.values(columns).map(({ read }) => Number(read(row, [])));
    const [own, parents] = [protocol, protocol.parent].map((other) => {
      if (!other?.parent) return 'other';
      return other.children.some(({ level }) => level !== 'verb') ? `other ${other.name}` : other.name;
    });
    add(own, packets, octets);
    if (protocol.parent) add(parents, -packets, -octets);
  });
  return [...byName.values()]
    .filter(({ packets }) => packets > 0)
    .sort((a, b) => b.octets - a.octets)
    .slice(0, TOP);
}

/** The rows of a table with the most octets, over all of its columns that count those. */
function topRows(probe: Probe, name: string, label: (addresses: string[]) => string): Ranked[] {
  const { table, rows, columns } = requireTable(probe.registry, name);
  const sumOf = (pattern: RegExp): ((row: unknown) => number) => {
    const readers = Object.values(columns).flatMap(({ object, read }) => (pattern.test(object.name) ? [read] : []));
    return (row) => readers.reduce((sum, read) => sum + Number(read(row, [])), 0);
  };
  const [packetsOf, octetsOf] = [sumOf(/(In|Out|SD)Pkts$/), sumOf(/Octets$/)];
  const leaders = new Leaders<{ row: unknown; index: () => Oid }>(TOP);
  rows.scan([FILE_IF_INDEX], (row, index) => leaders.offer({ row, index }, octetsOf(row)));
  return leaders.ranked().map(({ row, index }) => {
    const addresses = (decodeIndex(table, index()) ?? []).filter((part) => part instanceof Uint8Array);
    const names = addresses.map((address) => {
      const name = probe.groups.names.labelOf(address);
      return name ? `${formatAddress(address)} (${name})` : formatAddress(address);
    });
    return { label: label(names), packets: packetsOf(row), octets: octetsOf(row) };
  });
}

/** Call before the first frame. */
export function countSites({ groups: { connections } }: Probe): Groups<string | undefined> {
  const sites = new Groups(({ site }) => site);
  connections.keepsEnded = false;
  connections.ended.listen((connection) => sites.add(connection));
  return sites;
}

export function summaryOf({ probe }: Session, sites?: Groups<string | undefined>): TextTable[] {
  const [source] = probe.sources.captured();
  const hosts = topRows(probe, 'nlHostTable', ([host]) => host);
  const conversations = topRows(probe, 'nlMatrixSDTable', (ends) => ends.join(' → '));
  const named = (sites?.ranked() ?? []).flatMap(({ key, ...tally }) =>
    key === undefined ? [] : { label: key, ...tally },
  );
  return [
    totalsOf(probe, source),
    sizesOf(source),
    ranking('Top protocols', 'Protocol', topProtocols(probe), source),
    ...(named.length > 0 ? [ranking('Top sites', 'Site', named.slice(0, TOP), source)] : []),
    ranking('Top hosts, sent and received', 'Host', hosts, source),
    ranking('Top conversations', 'From → to', conversations, source),
    ...applicationSummary(probe.groups.applications.measurement.totals),
  ];
}
