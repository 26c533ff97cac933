import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import type { MibTable } from '../../../mibs/module.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { Collection } from '../../decode/directory/protocol.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable } from '../patterns/collection.ts';
import { byTimeMark, counter, createTime, KeyedRows, type KeyedRow } from '../patterns/keyed-rows.ts';
import { wideColumns } from '../patterns/wide-counters.ts';
import * as layered from './layered-tables.ts';

const { hlMatrixControlTable } = RMON2_MIB.tables;
const { FIRST_ADDRESS: SOURCE, SECOND_ADDRESS: DESTINATION } = layered;

export const PACKETS = 0;
export const OCTETS = 1;
/** A conversation is a row of the source-destination table and one of the destination-source table. */
const ROWS_PER_PAIR = 2;

function count(tables: layered.LayeredTables, traffic: Traffic): void {
  if (traffic.bad || traffic.ipVersion === 0) return;
  const { packets, octets, firstTicks, lastTicks, stack } = traffic;
  const { network: pairs, application: applications } = tables;
  for (let b = 0; b < stack.branches.length; b++) {
    const { network, above } = stack.branches[b];
    if (network.matrixConfig !== Collection.on) continue;
    pairs.key[layered.PROTOCOL] = network.localIndex;
    traffic.putAddress(pairs.key, SOURCE, true);
    traffic.putAddress(pairs.key, DESTINATION, false);
    const pair = pairs.touch(firstTicks, lastTicks);
    pairs.add(pair, PACKETS, packets);
    pairs.add(pair, OCTETS, octets);
    for (let i = 0; i < above.length; i++) {
      if (above[i].matrixConfig !== Collection.on) continue;
      const slot = applications.touchChild(pair, above[i].localIndex, firstTicks, lastTicks);
      applications.add(slot, PACKETS, packets);
      applications.add(slot, OCTETS, octets);
    }
  }
  tables.countDrops(packets, stack.transport !== undefined);
}

/** The network-layer and application-layer matrix groups. Returns the tables of an active control row, by its index. */
export function hlMatrixGroup(context: GroupContext): (index: number) => layered.LayeredTables | undefined {
  const { registry, directory, clock } = context;
  const pairsFor = (rows: number): number => (rows < 0 ? rows : Math.floor(rows / ROWS_PER_PAIR));
  const control = collectionTable(context, {
    table: hlMatrixControlTable,
    defaults: {
      hlMatrixControlNlMaxDesiredEntries: ROWS_PER_PAIR * layered.DEFAULT_NETWORK_ROWS,
      hlMatrixControlAlMaxDesiredEntries: ROWS_PER_PAIR * layered.DEFAULT_APPLICATION_ROWS,
    },
    start(row, source) {
      const { hlMatrixControlNlMaxDesiredEntries: nlRows, hlMatrixControlAlMaxDesiredEntries: alRows } = row.settings;
      const tables = new layered.LayeredTables(
        row.grant,
        { keyWords: 9, counters: 2 },
        2,
        pairsFor(nlRows),
        pairsFor(alRows),
      );
      row.onStop(source.collect((traffic) => count(tables, traffic), tables));
      row.onStop(directory.changed.listen((protocol) => tables.follow(protocol, protocol.matrixConfig, clock.ticks)));
      const SD = new KeyedRows(tables.network, layered.networkIndex(directory, SOURCE, DESTINATION));
      const DS = new KeyedRows(tables.network, layered.networkIndex(directory, DESTINATION, SOURCE));
      return { tables, SD, DS };
    },
    columns: {
      hlMatrixControlNlDroppedFrames: ({ state }) => state?.tables.networkDrops ?? 0,
      hlMatrixControlNlInserts: ({ state }) => ROWS_PER_PAIR * (state?.tables.network.inserts ?? 0),
      hlMatrixControlNlDeletes: ({ state }) => ROWS_PER_PAIR * (state?.tables.network.deletes ?? 0),
      hlMatrixControlAlDroppedFrames: ({ state }) => state?.tables.applicationDrops ?? 0,
      hlMatrixControlAlInserts: ({ state }) => ROWS_PER_PAIR * (state?.tables.application.inserts ?? 0),
      hlMatrixControlAlDeletes: ({ state }) => ROWS_PER_PAIR * (state?.tables.application.deletes ?? 0),
    },
  });

  const [packets, octets] = [counter(PACKETS), counter(OCTETS)];
  for (const layer of ['nl', 'al'] as const) {
    for (const order of ['SD', 'DS'] as const) {
      const name = `${layer}Matrix${order}` as const;
      const rows = control.data((state) =>
        byTimeMark(clock, layer === 'nl' ? state[order] : state[order].withChildren(state.tables.application)),
      );
      const columns = { [`${name}Pkts`]: packets, [`${name}Octets`]: octets, [`${name}CreateTime`]: createTime };
      registry.table<MibTable, KeyedRow>(RMON2_MIB.tables[`${name}Table`], rows, columns);
      const wide: MibTable = HC_RMON_MIB.tables[`${name}HighCapacityTable`];
      registry.table(wide, rows, wideColumns(wide, [packets, octets]));
    }
  }
  return (index) => control.row(index)?.state?.tables;
}
