import { UserError } from '../../../base/errors.ts';
import { thisMachine, type Role } from '../../../capture/host/this-machine.ts';
import { keyAddress } from '../../../rmon/patterns/keyed-rows.ts';
import { FIRST_ADDRESS, PROTOCOL } from '../../../rmon/rmon2/layered-tables.ts';
import type { Probe } from '../../../probe/probe.ts';
import { NONE, type CounterTable } from '../../../base/tables/counter-table.ts';
import { formatAddress } from '../../../base/text/addresses.ts';
import type { ListView } from '../../views/list.ts';
import { filterInSlices } from '../../../base/time/slices.ts';
import { sortedRange, type SortKey } from '../../views/sort.ts';
import { servedTable } from '../tables/describe.ts';
import { AddressTable, type Scope, type SlotCounter } from './layers.ts';
import { addressFinder, addressOrder, knownNameOf, named, vendorOf, type Named } from './naming.ts';
import { sharesOf, type ProtocolCounts, type ProtocolShare } from './protocols.ts';
import { keyOf, slotsOf, slotWithKey, tableBehind } from './slots.ts';

const MOST_ADDRESSES_SHOWN = 8;

/** `groupPacketsSent` are those to broadcast and multicast addresses. */
type Count =
  'octets' | 'packets' | 'octetsSent' | 'octetsReceived' | 'packetsSent' | 'packetsReceived' | 'groupPacketsSent';

export interface HostRow extends Named, Readonly<Record<Count, number>> {
  /** Of an IP host: where its packets last came from, which for a distant host is a router. */
  readonly mac: string;
  /** Of a MAC host. */
  readonly vendor: string;
  /** Known only in a live capture. */
  readonly role?: Role;
}

export interface HostDetail extends HostRow {
  readonly nameOrigin?: string;
  readonly firstSeen: number;
  readonly protocols: readonly ProtocolShare[];
  /** Of a MAC host: some of the IP addresses whose packets came from it. */
  readonly addresses: readonly Named[];
  readonly addressCount: number;
}

export type NewHost = Pick<HostDetail, 'address' | 'name' | 'vendor' | 'firstSeen'>;

const sumOf =
  (first: SlotCounter, second: SlotCounter): SlotCounter =>
  (slot) =>
    first(slot) + second(slot);

export class Hosts implements ListView<number, HostRow> {
  readonly rows: AddressTable;
  readonly counters: Readonly<Record<Count, SlotCounter>>;
  private readonly mappings: CounterTable;
  private readonly mappedMac: (slot: number) => Uint8Array;

  constructor(
    private readonly probe: Probe,
    private readonly scope: Scope,
  ) {
    const rows = (this.rows = new AddressTable(probe, 'host', scope));
    const [octetsSent, octetsReceived, packetsSent, packetsReceived] = [
      'OutOctets',
      'InOctets',
      'OutPkts',
      'InPkts',
    ].map((suffix) => rows.counter(suffix));
    this.counters = {
      octets: sumOf(octetsSent, octetsReceived),
      packets: sumOf(packetsSent, packetsReceived),
      octetsSent,
      octetsReceived,
      packetsSent,
      packetsReceived,
      groupPacketsSent: rows.isMac
        ? sumOf(rows.wholeCounter('OutBroadcastPkts'), rows.wholeCounter('OutMulticastPkts'))
        : rows.wholeCounter('OutMacNonUnicastPkts'),
    };
    const addressMap = servedTable(probe.registry, 'addressMapTable');
    const table = (this.mappings = tableBehind(addressMap.rows, [], addressMap));
    this.mappedMac = (slot) => addressMap.columns.addressMapPhysicalAddress.read({ table, slot }, []) as Uint8Array;
  }

  async all(): Promise<number[]> {
    const slots = this.rows.all();
    return this.scope.protocol === undefined ? slots : filterInSlices(slots, (slot) => this.counters.packets(slot) > 0);
  }

  readonly row = (slot: number): HostRow => {
    const octets = this.rows.address(slot);
    const { address, name } = named(this.probe, octets);
    const mac = this.rows.isMac ? address : formatAddress(this.macBehind(slot));
    const row: Record<string, string | number | undefined> = { address, name, mac, vendor: vendorOf(octets) };
    if (this.probe.sources.liveTime) row.role = thisMachine.roleOf(address);
    for (const count in this.counters) row[count] = this.counters[count as Count](slot);
    return row as HostRow & typeof row;
  };

  readonly sortKey = (column: string): ((slot: number) => SortKey) => {
    if (Object.hasOwn(this.counters, column)) return this.counters[column as Count];
    if (column === 'name') return (slot) => knownNameOf(this.probe, this.rows.peek(slot));
    return (slot) => (column === 'vendor' ? vendorOf : addressOrder)(this.rows.peek(slot));
  };

  readonly finder = (word: string): ((slot: number) => boolean) => {
    const finds = addressFinder(this.probe, word);
    return (slot) => finds(this.rows.peek(slot));
  };

  async detail(address: Uint8Array): Promise<HostDetail> {
    const { probe, rows } = this;
    const slot = rows.find(address);
    if (slot === NONE)
      throw new UserError(`${formatAddress(address)} hasn't been seen here, or has made room for newer hosts.`);
    const nameOrigin = probe.groups.names.find(address)?.origin;
    const common = { ...this.row(slot), nameOrigin, firstSeen: this.firstSeen(slot) };
    if (rows.isMac) return { ...common, protocols: [], ...(await this.addressesBehind(address)) };

    const counts: ProtocolCounts = new Map();
    for (const suffix of ['InOctets', 'OutOctets']) rows.protocolCounter(suffix)(slot, counts);
    const vendor = vendorOf(this.macBehind(slot));
    return { ...common, vendor, protocols: sharesOf(counts), addresses: [], addressCount: 0 };
  }

  async newest(count: number): Promise<NewHost[]> {
    const slots = await sortedRange(this.rows.all(), (slot) => this.rows.table.serial(slot), true, 0, count);
    return slots.map((slot) => {
      const { address, name, vendor } = this.row(slot);
      return { address, name, vendor, firstSeen: this.firstSeen(slot) };
    });
  }

  private firstSeen(slot: number): number {
    return this.probe.clock.wallTime(this.rows.table.created(slot));
  }

  /** A mapping's key is that of its host, and then the data source. */
  private macBehind(host: number): Uint8Array {
    const mapping = slotWithKey(this.mappings, [...keyOf(this.rows.table, host), this.scope.source]);
    return mapping === NONE ? new Uint8Array() : this.mappedMac(mapping);
  }

  private async addressesBehind(mac: Uint8Array): Promise<Pick<HostDetail, 'addresses' | 'addressCount'>> {
    const { probe, mappings: table } = this;
    const onSource = slotsOf(table, (slot) => table.keyWord(slot, table.key.length - 1) === this.scope.source);
    const behind = await filterInSlices(onSource, (slot) => Buffer.compare(this.mappedMac(slot), mac) === 0);
    const addresses = behind
      .slice(0, MOST_ADDRESSES_SHOWN)
      .map((slot) => named(probe, keyAddress(probe.directory, { table, slot }, FIRST_ADDRESS, PROTOCOL)));
    return { addresses, addressCount: behind.length };
  }
}
