import { SMON_MIB } from '../../../mibs/smon-mib.ts';
import { RowMap } from '../mib/rows.ts';
import { bitsOf } from '../mib/values.ts';
import type { DataSource } from '../sources/data-source.ts';
import { type Sources, VLAN_IF_INDEX } from '../sources/sources.ts';
import type { GroupContext } from '../context.ts';

const { dataSourceCapsTable } = SMON_MIB.tables;
const { dataSourceRmonCaps, dataSourceCopyCaps } = dataSourceCapsTable.columns;
const SMON_VLAN_DATA_SOURCE = [...SMON_MIB.nodes.smonMIBObjects, 4, 1];

export const carriesEthernet = ({ kind, link }: DataSource): boolean =>
  kind === 'live' && link.mac.length === 6 && link.mac.some(Boolean);

/** A captured interface that carries Ethernet frames. */
export const isCopyDestination = (source: DataSource): boolean => source.monitored && carriesEthernet(source);

/** Such an interface, or a VLAN of a live capture. Frames from a file are never sent. */
export const isCopySource = (source: DataSource, { liveTime }: Sources): boolean =>
  isCopyDestination(source) || (source.kind === 'vlan' && liveTime !== undefined);

const namesThatHold = <Name extends string>(bits: Record<Name, boolean>): Name[] =>
  (Object.keys(bits) as Name[]).filter((name) => bits[name]);

export function dataSourceCapsGroup({ registry, sources }: GroupContext): void {
  const rows = new RowMap<DataSource>();
  sources.monitoring.listen((source) =>
    rows.set(source.kind === 'vlan' ? [...SMON_VLAN_DATA_SOURCE, source.ifIndex - VLAN_IF_INDEX] : source.oid, source),
  );

  const seesAll = (source: DataSource): boolean => sources.feedsOf(source).every(({ link }) => link.promiscuous);

  registry.table(dataSourceCapsTable, rows, {
    dataSourceRmonCaps: (source) =>
      bitsOf(
        dataSourceRmonCaps.syntax,
        namesThatHold({
          countErrFrames: sources.feedsOf(source).some(({ showsErrors }) => showsErrors),
          countAllGoodFrames: seesAll(source),
          countAnyRmonTables: true,
          babyGiantsCountAsGood: true,
        }),
      ),
    dataSourceCopyCaps(source) {
      const [from, to] = [isCopySource(source, sources), isCopyDestination(source)];
      return bitsOf(
        dataSourceCopyCaps.syntax,
        namesThatHold({
          copySourcePort: from,
          copyDestPort: to,
          copySrcTxTraffic: from,
          copySrcRxTraffic: from,
          countDestDropEvents: to,
          copyUnalteredFrames: from,
          copyAllGoodFrames: from && seesAll(source),
        }),
      );
    },
    dataSourceCapsIfIndex: (source) => source.ifIndex,
  });
}
