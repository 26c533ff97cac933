import { Groups } from '../../analysis/connections/groups.ts';
import { SizeClass } from '../../decode/frame.ts';
import type { Probe } from '../../probe/probe.ts';
import type { Session } from '../../probe/session.ts';
import type { DataSource } from '../../rmon/sources/data-source.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import type { TextTable } from '../../base/text/table.ts';
import { formatBitRate, formatBytes, formatCount, formatDuration } from '../../base/text/units.ts';
import { SECOND, TICK } from '../../base/time/clock.ts';
import { type Counted, type Ranked, TOP } from './counted.ts';

const SIZES = ['64 or less', '65-127', '128-255', '256-511', '512-1023', '1024-1518', 'longer'];

const percent = (part: number, whole: number): string => `${(whole === 0 ? 0 : (100 * part) / whole).toFixed(1)}%`;

function totalsOf({ clock }: Probe, { totals, link }: DataSource, showsErrors: boolean): TextTable {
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

function ranking(title: string, heading: string, ranked: readonly Ranked[], { totals }: DataSource): TextTable {
  const rows = ranked.map(({ label, packets, octets }) => [
    label,
    formatCount(packets),
    formatBytes(octets),
    percent(octets, totals.total('octets')),
  ]);
  return { title, head: [heading, 'Frames', 'Octets', 'Share'], rows };
}

/** Call before the first frame. */
export function countSites({ groups: { connections } }: Probe): Groups<string | undefined> {
  const sites = new Groups(({ site }) => site);
  connections.keepsEnded = false;
  connections.reusesEnded = true;
  connections.ended.listen((connection) => sites.add(connection));
  return sites;
}

export function summaryOf({ probe }: Session, counted: Counted, sites?: Groups<string | undefined>): TextTable[] {
  const [source] = probe.sources.captured();
  const nameOf = (address: Uint8Array): string => {
    const name = probe.groups.names.labelOf(address);
    return name ? `${formatAddress(address)} (${name})` : formatAddress(address);
  };
  const [hosts, conversations] = [counted.hosts, counted.conversations].map((rows) =>
    rows.map(({ addresses, ...counts }) => ({ label: addresses.map(nameOf).join(' → '), ...counts })),
  );
  const named = (sites?.ranked() ?? []).flatMap(({ key, ...tally }) =>
    key === undefined ? [] : { label: key, ...tally },
  );
  return [
    totalsOf(probe, source, counted.showsErrors),
    sizesOf(source),
    ranking('Top protocols', 'Protocol', counted.protocols, source),
    ...(named.length > 0 ? [ranking('Top sites', 'Site', named.slice(0, TOP), source)] : []),
    ranking('Top hosts, sent and received', 'Host', hosts, source),
    ranking('Top conversations', 'From → to', conversations, source),
    ...counted.applications,
  ];
}
