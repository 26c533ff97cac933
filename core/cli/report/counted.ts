import { Leaders } from '../../base/tables/search.ts';
import type { TextTable } from '../../base/text/table.ts';
import type { Probe } from '../../probe/probe.ts';
import { FILE_IF_INDEX, type Session } from '../../probe/session.ts';
import { applicationSummary } from '../../rmon/apm/summary.ts';
import { decodeIndex } from '../../rmon/mib/index-codec.ts';
import type { Oid } from '../../rmon/mib/oid.ts';
import { requireTable } from './table-records.ts';

export const TOP = 10;

export interface Ranked {
  readonly label: string;
  readonly packets: number;
  readonly octets: number;
}

export interface RankedEnds extends Omit<Ranked, 'label'> {
  readonly addresses: readonly Uint8Array[];
}

/** What the summary takes from the RMON half of a probe. It is plain data, since that may be on another thread. */
export interface Counted {
  readonly frames: number;
  readonly warnings: readonly string[];
  readonly tunnelNote: string | undefined;
  readonly showsErrors: boolean;
  readonly applications: readonly TextTable[];
  readonly protocols: readonly Ranked[];
  readonly hosts: readonly RankedEnds[];
  readonly conversations: readonly RankedEnds[];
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
function topRows(probe: Probe, name: string): RankedEnds[] {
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
    return { addresses, packets: packetsOf(row), octets: octetsOf(row) };
  });
}

export const countedIn = ({ probe, warnings, tunnelNote }: Session, frames: number): Counted => ({
  frames,
  warnings,
  tunnelNote,
  showsErrors: probe.sources.captured()[0].showsErrors,
  applications: applicationSummary(probe.groups.applications.measurement.totals),
  protocols: topProtocols(probe),
  hosts: topRows(probe, 'nlHostTable'),
  conversations: topRows(probe, 'nlMatrixSDTable'),
});
