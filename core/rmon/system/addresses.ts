import { isIPv4 } from 'node:net';
import { IP_MIB } from '../../../mibs/ip-mib.ts';
import { RowMap, walked } from '../mib/rows.ts';
import type { GroupContext } from '../context.ts';
import type { DataSource } from '../sources/data-source.ts';

const LONGEST_DATAGRAM = 65_535;

interface Address {
  readonly ifIndex: number;
  readonly netmask: string;
}

const octetsOf = (address: string): number[] => address.split('.').map(Number);

/** Of several interfaces with one address, the first has the row. */
function addressesOf(sources: readonly DataSource[]): RowMap<Address> {
  const rows = new RowMap<Address>();
  for (const { ifIndex, link } of sources.toReversed()) {
    if (link.present === false) continue;
    for (const { address, netmask } of link.addresses) {
      if (isIPv4(address)) rows.set(octetsOf(address), { ifIndex, netmask });
    }
  }
  return rows;
}

export function addressesGroup({ registry, sources }: GroupContext): void {
  let rows: RowMap<Address> | undefined;
  const current = (): RowMap<Address> => (rows ??= addressesOf(sources.all()));
  sources.added.listen(() => (rows = undefined));
  sources.linkChanged.listen(() => (rows = undefined));
  registry.table(
    IP_MIB.tables.ipAddrTable,
    walked<Address>({ get: (index) => current().get(index), next: (after) => current().next(after) }),
    {
      ipAdEntIfIndex: ({ ifIndex }) => ifIndex,
      ipAdEntNetMask: ({ netmask }) => Uint8Array.from(octetsOf(netmask)),
      ipAdEntBcastAddr: () => 1,
      ipAdEntReasmMaxSize: () => LONGEST_DATAGRAM,
    },
  );
}
