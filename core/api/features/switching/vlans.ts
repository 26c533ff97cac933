import { UserError } from '../../../base/errors.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import type { Workspace } from '../../../probe/workspace.ts';
import { MAX_VLAN_SOURCES, VLAN_IF_INDEX } from '../../../rmon/sources/sources.ts';
import { servedTable } from '../tables/describe.ts';
import { collectionsOn, counterOf } from '../traffic/collections.ts';
import { bitRates, type RatePoint } from './rates.ts';
import { startCounting } from './rereading.ts';

const CHARTED_VLANS = 8;

export interface VlanRow {
  readonly id: number;
  readonly packets: number;
  readonly octets: number;
  readonly nonUnicastPackets: number;
  readonly share: number;
}

interface Vlans {
  /** The busiest first. */
  readonly vlans: readonly VlanRow[];
  /** Octets of tagged frames, by priority. */
  readonly priorities: readonly number[];
  readonly series: readonly { id: number; points: RatePoint[] }[];
}

/** Sums columns of an SMON data table over the captured sources, by the last part of the index. */
function summed({ registry, sources }: Probe, control: string, name: string, columns: string[]): Map<number, number[]> {
  const table = servedTable(registry, name);
  const readers = columns.map((column) => counterOf(table, column));
  const sums = new Map<number, number[]>();
  for (const collection of sources
    .captured()
    .flatMap(({ ifIndex }) => collectionsOn(registry, control, ifIndex).slice(0, 1))) {
    table.rows.scan([collection], (row, indexOf) => {
      const index = indexOf();
      sums.set(
        index[1],
        readers.map((read, i) => (sums.get(index[1])?.[i] ?? 0) + read(row, index)),
      );
    });
  }
  return sums;
}

export function vlansOf({ probe }: Session): Vlans {
  const columns = ['TotalHCPkts', 'TotalHCOctets', 'NUcastHCPkts'].map((name) => `smonVlanIdStats${name}`);
  const byVlan = [...summed(probe, 'smonVlanStatsControlTable', 'smonVlanIdStatsTable', columns)];
  const byPriority = summed(probe, 'smonPrioStatsControlTable', 'smonPrioStatsTable', ['smonPrioStatsHCOctets']);
  const total = byVlan.reduce((sum, [, [, octets]]) => sum + octets, 0);
  const vlans = byVlan
    .map(([id, [packets, octets, nonUnicastPackets]]) => ({
      id,
      packets,
      octets,
      nonUnicastPackets,
      share: octets / total,
    }))
    .sort((a, b) => b.octets - a.octets);
  return {
    vlans,
    priorities:
      byPriority.size === 0 ? [] : Array.from({ length: 8 }, (_, priority) => byPriority.get(priority)?.[0] ?? 0),
    series: vlans.slice(0, CHARTED_VLANS).flatMap(({ id }) => {
      const source = probe.sources.get(VLAN_IF_INDEX + id);
      return source ? [{ id, points: bitRates(probe, [source.timeline]) }] : [];
    }),
  };
}

/** Gives a VLAN the default collections, and returns its ifIndex. */
export function openVlan(workspace: Workspace, session: Session, id: number): number {
  const { registry, sources } = session.probe;
  const ifIndex = sources.vlan(id)?.ifIndex;
  if (ifIndex === undefined) {
    throw new UserError(`VLAN ${id} can't be shown by itself: only the first ${MAX_VLAN_SOURCES} VLANs seen can.`);
  }
  if (collectionsOn(registry, 'hlHostControlTable', ifIndex).includes(ifIndex)) return ifIndex;
  startCounting(workspace, session, `vlan ${id}`, (probe) => {
    const source = probe.sources.vlan(id);
    if (source) probe.addDefaultCollections(source);
  });
  return ifIndex;
}
