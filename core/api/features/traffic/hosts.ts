import { UserError } from '../../../errors.ts';
import { keyAddress, type KeyedRow } from '../../../groups/patterns/keyed-rows.ts';
import { FIRST_ADDRESS, PROTOCOL } from '../../../groups/rmon2/layered-tables.ts';
import { entriesOf } from '../../../mib/rows.ts';
import type { Probe } from '../../../probe/probe.ts';
import { formatAddress } from '../../../text/addresses.ts';
import type { ListView } from '../../views/list.ts';
import { filterInSlices, inSlices } from '../../views/slices.ts';
import type { SortKey } from '../../views/sort.ts';
import { servedTable } from '../tables/describe.ts';
import { AddressTable, MAC_LENGTH, type RowCounter, type Scope } from './layers.ts';
import { addressOrder, knownNameOf, named, searchTextOf, vendorOf, type Named } from './naming.ts';
import { sharesOf, type ProtocolCounts, type ProtocolShare } from './protocols.ts';

const MOST_ADDRESSES_SHOWN = 8;

/** `groupPacketsSent` are those to broadcast and multicast addresses. */
type Count =
  'octets' | 'packets' | 'octetsSent' | 'octetsReceived' | 'packetsSent' | 'packetsReceived' | 'groupPacketsSent';

export interface HostRow extends Named, Readonly<Record<Count, number>> {
  /** Of an IP host: where its packets last came from, which for a distant host is a router. */
  readonly mac: string;
  readonly vendor: string;
}

export interface HostDetail extends HostRow {
  readonly nameOrigin?: string;
  readonly firstSeen?: number;
  readonly protocols: readonly ProtocolShare[];
  /** Of a MAC host: some of the IP addresses whose packets came from it. */
  readonly addresses: readonly Named[];
  readonly addressCount: number;
}

const sumOf =
  (first: RowCounter, second: RowCounter): RowCounter =>
  (row) =>
    first(row) + second(row);

export class Hosts implements ListView<KeyedRow, HostRow> {
  readonly table: AddressTable;
  readonly counters: Readonly<Record<Count, RowCounter>>;

  constructor(
    private readonly probe: Probe,
    private readonly scope: Scope,
  ) {
    const table = (this.table = new AddressTable(probe, 'host', scope));
    const [octetsSent, octetsReceived, packetsSent, packetsReceived] = [
      'OutOctets',
      'InOctets',
      'OutPkts',
      'InPkts',
    ].map((suffix) => table.counter(suffix));
    this.counters = {
      octets: sumOf(octetsSent, octetsReceived),
      packets: sumOf(packetsSent, packetsReceived),
      octetsSent,
      octetsReceived,
      packetsSent,
      packetsReceived,
      groupPacketsSent: table.isMac
        ? sumOf(table.wholeCounter('OutBroadcastPkts'), table.wholeCounter('OutMulticastPkts'))
        : table.wholeCounter('OutMacNonUnicastPkts'),
    };
  }

  async all(): Promise<KeyedRow[]> {
    const rows = this.table.all();
    return this.scope.protocol === undefined ? rows : filterInSlices(rows, (row) => this.counters.packets(row) > 0);
  }

  readonly row = (row: KeyedRow): HostRow => {
    const address = this.table.address(row);
    const mac = this.table.isMac ? address : this.macBehind(row, address);
    const counts = Object.fromEntries(Object.entries(this.counters).map(([name, read]) => [name, read(row)]));
    return {
      ...named(this.probe, address),
      mac: formatAddress(mac),
      vendor: vendorOf(mac),
      ...(counts as Record<Count, number>),
    };
  };

  readonly sortKey = (column: string): ((row: KeyedRow) => SortKey) => {
    if (Object.hasOwn(this.counters, column)) return this.counters[column as Count];
    if (column === 'name') return (row) => knownNameOf(this.probe, this.table.address(row));
    return (row) => (column === 'vendor' ? vendorOf : addressOrder)(this.table.address(row));
  };

  readonly searchText = (row: KeyedRow): string => searchTextOf(this.probe, this.table.address(row));

  private macBehind(row: KeyedRow, address: Uint8Array): Uint8Array {
    const { rows, columns } = servedTable(this.probe.registry, 'addressMapTable');
    const [mapped] = entriesOf(rows, [0, this.table.networkOf(row)?.localIndex ?? 0, address.length, ...address]);
    return mapped ? (columns.addressMapPhysicalAddress.read(mapped.row, mapped.index) as Uint8Array) : new Uint8Array();
  }
}

async function addressesBehind(probe: Probe, mac: Uint8Array): Promise<Pick<HostDetail, 'addresses' | 'addressCount'>> {
  const { rows, columns } = servedTable(probe.registry, 'addressMapTable');
  const mappings: KeyedRow[] = [];
  rows.scan([], (row) => mappings.push(row as KeyedRow));
  const found = new Map<string, Uint8Array>();
  await inSlices(mappings, (row) => {
    if (Buffer.compare(columns.addressMapPhysicalAddress.read(row, []) as Uint8Array, mac) !== 0) return;
    const address = keyAddress(probe.directory, row, FIRST_ADDRESS, PROTOCOL);
    found.set(formatAddress(address), address);
  });
  const shown = [...found.values()].slice(0, MOST_ADDRESSES_SHOWN);
  return { addresses: shown.map((address) => named(probe, address)), addressCount: found.size };
}

export async function hostDetail(probe: Probe, source: number, address: Uint8Array): Promise<HostDetail> {
  const hosts = new Hosts(probe, { source, layer: address.length === MAC_LENGTH ? 'mac' : 'ip' });
  const { table } = hosts;
  const row = table.find(address);
  if (!row) throw new UserError(`${formatAddress(address)} hasn't been seen here, or has made room for newer hosts.`);
  const common = { ...hosts.row(row), nameOrigin: probe.groups.names.find(address)?.origin };
  if (table.isMac) return { ...common, protocols: [], ...(await addressesBehind(probe, address)) };

  const counts: ProtocolCounts = new Map();
  for (const suffix of ['InOctets', 'OutOctets']) table.protocolCounter(suffix)(row, counts);
  const firstSeen = probe.clock.wallTime(table.wholeCounter('CreateTime')(row));
  return { ...common, firstSeen, protocols: sharesOf(counts), addresses: [], addressCount: 0 };
}
