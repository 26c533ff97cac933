import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { Cast } from '../../decode/frame.ts';
import { augmented } from '../mib/control-row.ts';
import { numbered } from '../mib/rows.ts';
import { TWO_TO_32 } from '../mib/values.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { CounterTable } from '../../base/tables/counter-table.ts';
import { OrderedView } from '../../base/tables/ordered-view.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable, NEVER_SHEDS } from '../patterns/collection.ts';
import { counter, grantedTable, KeyedRows, keyOctets, macPart, type KeyedRow } from '../patterns/keyed-rows.ts';
import { slotListing } from '../patterns/slot-listing.ts';
import { wideColumns } from '../patterns/wide-counters.ts';

const { hostControlTable, hostTable, hostTimeTable } = RMON_MIB.tables;
const { hostHighCapacityTable, hostTimeHighCapacityTable } = HC_RMON_MIB.tables;

/** hostCreationOrder goes no higher. */
const MAX_HOSTS = 65_535;

// In the order of hostTopNRateBase.
const IN_PACKETS = 0;
const OUT_PACKETS = 1;
const IN_OCTETS = 2;
const OUT_OCTETS = 3;
const OUT_ERRORS = 4;
const OUT_BROADCASTS = 5;
const OUT_MULTICASTS = 6;

function count(hosts: CounterTable, traffic: Traffic): void {
  if (!traffic.hasMacs) return;
  const { packets, octets, firstTicks, lastTicks, bad } = traffic;
  traffic.putMac(hosts.key, 0, true);
  // Only good frames discover hosts.
  if (bad && !hosts.find()) return;
  const sender = hosts.touch(firstTicks, lastTicks);
  hosts.add(sender, OUT_PACKETS, packets);
  hosts.add(sender, OUT_OCTETS, octets);
  if (bad) return hosts.add(sender, OUT_ERRORS, packets);
  if (traffic.cast !== Cast.unicast)
    hosts.add(sender, traffic.cast === Cast.broadcast ? OUT_BROADCASTS : OUT_MULTICASTS, packets);
  traffic.putMac(hosts.key, 0, false);
  const receiver = hosts.touch(firstTicks, lastTicks);
  hosts.add(receiver, IN_PACKETS, packets);
  hosts.add(receiver, IN_OCTETS, octets);
}

export const macOf = (row: KeyedRow): Uint8Array => keyOctets(row, 0, 6);

/** Returns the table of an active control row, by that row's index. */
export function hostGroup(context: GroupContext): (index: number) => CounterTable | undefined {
  const { registry } = context;
  const control = collectionTable(context, {
    table: augmented(hostControlTable, RMON2_MIB.tables.hostControl2Table),
    start(row, source) {
      const table = grantedTable(row.grant, { keyWords: 2, counters: 7 }, -1, MAX_HOSTS);
      row.onStop(source.collect((traffic) => count(table, traffic), table));
      const word = (slot: number, i: number): number =>
        (i === 0 ? table.serial(slot) / TWO_TO_32 : table.serial(slot)) | 0;
      return {
        table,
        byAddress: new KeyedRows(table, [macPart(0)]),
        byAge: new OrderedView(table, { words: 2, word }),
      };
    },
    columns: {
      hostControlTableSize: ({ state }) => state?.table.size ?? 0,
      hostControlLastDeleteTime: ({ state }) => state?.table.lastDeleteTime ?? 0,
      hostControlDroppedFrames: NEVER_SHEDS,
      hostControlCreateTime: (row) => row.createTime,
    },
  });

  const byAddress = control.data((hosts) => hosts.byAddress);
  registry.table(hostTable, byAddress, {
    hostAddress: macOf,
    hostCreationOrder: ({ slot }, [index]) => control.row(index)?.state?.byAge.rankOf(slot),
    hostInPkts: counter(IN_PACKETS),
    hostOutPkts: counter(OUT_PACKETS),
    hostInOctets: counter(IN_OCTETS),
    hostOutOctets: counter(OUT_OCTETS),
    hostOutErrors: counter(OUT_ERRORS),
    hostOutBroadcastPkts: counter(OUT_BROADCASTS),
    hostOutMulticastPkts: counter(OUT_MULTICASTS),
  });

  const byAge = control.data(({ table, byAge }) => ({
    ...numbered(1, table.size, (rank) => ({ table, slot: byAge.atRank(rank) })),
    list: () => slotListing(table, byAge.slots(), (index, place) => index.push(place + 1)),
  }));
  registry.table(hostTimeTable, byAge, {
    hostTimeAddress: macOf,
    hostTimeInPkts: counter(IN_PACKETS),
    hostTimeOutPkts: counter(OUT_PACKETS),
    hostTimeInOctets: counter(IN_OCTETS),
    hostTimeOutOctets: counter(OUT_OCTETS),
    hostTimeOutErrors: counter(OUT_ERRORS),
    hostTimeOutBroadcastPkts: counter(OUT_BROADCASTS),
    hostTimeOutMulticastPkts: counter(OUT_MULTICASTS),
  });

  const wide = [IN_PACKETS, OUT_PACKETS, IN_OCTETS, OUT_OCTETS].map(counter);
  registry.table(hostHighCapacityTable, byAddress, wideColumns(hostHighCapacityTable, wide));
  registry.table(hostTimeHighCapacityTable, byAge, wideColumns(hostTimeHighCapacityTable, wide));
  return (index) => control.row(index)?.state?.table;
}
