import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { Collection } from '../../decode/directory/protocol.ts';
import type { Branch } from '../../decode/directory/stack.ts';
import { Cast } from '../../decode/frame.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable } from '../patterns/collection.ts';
import { byTimeMark, counter, createTime, KeyedRows } from '../patterns/keyed-rows.ts';
import { wideColumns } from '../patterns/wide-counters.ts';
import * as layered from './layered-tables.ts';

const { hlHostControlTable, nlHostTable, alHostTable } = RMON2_MIB.tables;
const { nlHostHighCapacityTable, alHostHighCapacityTable } = HC_RMON_MIB.tables;

// The octets of a direction are two past its packets.
const IN_PACKETS = 0;
const OUT_PACKETS = 1;
const IN_OCTETS = 2;
const OUT_OCTETS = 3;
const OUT_NON_UNICASTS = 4;

function countEnd(
  tables: layered.LayeredTables,
  traffic: Traffic,
  { network, above }: Branch,
  isSender: boolean,
): void {
  const { packets, octets, firstTicks, lastTicks } = traffic;
  const { network: hosts, application: applications } = tables;
  const side = isSender ? OUT_PACKETS : IN_PACKETS;
  hosts.key[layered.PROTOCOL] = network.localIndex;
  traffic.putAddress(hosts.key, layered.FIRST_ADDRESS, isSender);
  const host = hosts.touch(firstTicks, lastTicks);
  hosts.add(host, side, packets);
  hosts.add(host, side + IN_OCTETS, octets);
  if (isSender && traffic.cast !== Cast.unicast) hosts.add(host, OUT_NON_UNICASTS, packets);
  for (let i = 0; i < above.length; i++) {
    if (above[i].hostConfig !== Collection.on) continue;
    const slot = applications.touchChild(host, above[i].localIndex, firstTicks, lastTicks);
    applications.add(slot, side, packets);
    applications.add(slot, side + IN_OCTETS, octets);
  }
}

function count(tables: layered.LayeredTables, traffic: Traffic): void {
  if (traffic.bad || traffic.ipVersion === 0) return;
  const { branches } = traffic.stack;
  for (let i = 0; i < branches.length; i++) {
    if (branches[i].network.hostConfig !== Collection.on) continue;
    countEnd(tables, traffic, branches[i], true);
    countEnd(tables, traffic, branches[i], false);
  }
  tables.countDrops(traffic.packets, traffic.stack.transport !== undefined);
}

/** The network-layer and application-layer host groups. */
export function hlHostGroup(context: GroupContext): void {
  const { registry, directory, clock } = context;
  const control = collectionTable(context, {
    table: hlHostControlTable,
    defaults: {
      hlHostControlNlMaxDesiredEntries: layered.DEFAULT_NETWORK_ROWS,
      hlHostControlAlMaxDesiredEntries: layered.DEFAULT_APPLICATION_ROWS,
    },
    start(row, source) {
      const { hlHostControlNlMaxDesiredEntries: nlRows, hlHostControlAlMaxDesiredEntries: alRows } = row.settings;
      const tables = new layered.LayeredTables(row.grant, { keyWords: 5, counters: 5 }, 4, nlRows, alRows);
      row.onStop(source.collect((traffic) => count(tables, traffic), tables));
      row.onStop(directory.changed.listen((protocol) => tables.follow(protocol, protocol.hostConfig, clock.ticks)));
      const hosts = new KeyedRows(tables.network, layered.networkIndex(directory, layered.FIRST_ADDRESS));
      return {
        tables,
        hosts: byTimeMark(clock, hosts),
        applications: byTimeMark(clock, hosts.withChildren(tables.application)),
      };
    },
    columns: {
      hlHostControlNlDroppedFrames: ({ state }) => state?.tables.networkDrops ?? 0,
      hlHostControlNlInserts: ({ state }) => state?.tables.network.inserts ?? 0,
      hlHostControlNlDeletes: ({ state }) => state?.tables.network.deletes ?? 0,
      hlHostControlAlDroppedFrames: ({ state }) => state?.tables.applicationDrops ?? 0,
      hlHostControlAlInserts: ({ state }) => state?.tables.application.inserts ?? 0,
      hlHostControlAlDeletes: ({ state }) => state?.tables.application.deletes ?? 0,
    },
  });

  const hosts = control.data((state) => state.hosts);
  registry.table(nlHostTable, hosts, {
    nlHostInPkts: counter(IN_PACKETS),
    nlHostOutPkts: counter(OUT_PACKETS),
    nlHostInOctets: counter(IN_OCTETS),
    nlHostOutOctets: counter(OUT_OCTETS),
    nlHostOutMacNonUnicastPkts: counter(OUT_NON_UNICASTS),
    nlHostCreateTime: createTime,
  });

  const applications = control.data((state) => state.applications);
  registry.table(alHostTable, applications, {
    alHostInPkts: counter(IN_PACKETS),
    alHostOutPkts: counter(OUT_PACKETS),
    alHostInOctets: counter(IN_OCTETS),
    alHostOutOctets: counter(OUT_OCTETS),
    alHostCreateTime: createTime,
  });

  const wide = [IN_PACKETS, OUT_PACKETS, IN_OCTETS, OUT_OCTETS].map(counter);
  registry.table(nlHostHighCapacityTable, hosts, wideColumns(nlHostHighCapacityTable, wide));
  registry.table(alHostHighCapacityTable, applications, wideColumns(alHostHighCapacityTable, wide));
}
