import { DSMON_MIB } from '../../../mibs/dsmon-mib.ts';
import { clamp } from '../mib/values.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { CounterTable } from '../../base/tables/counter-table.ts';
import { Leaders } from '../../base/tables/search.ts';
import { addressPart, byTimeMark, createTime, keyAddress, numberPart } from '../patterns/keyed-rows.ts';
import { type Growth, measureGrowth } from '../patterns/top-n.ts';
import { wideColumns } from '../patterns/wide-counters.ts';
import { addTraffic, dsmonCollection, type DsmonContext, GROUP } from './collection.ts';
import { counterOf, dsmonReports, type Ranked } from './reports.ts';
import { BOTH_DIRECTIONS, IN, OUT } from './statistics.ts';

const { dsmonHostCtlTable, dsmonHostTable, dsmonHostTopNCtlTable, dsmonHostTopNTable } = DSMON_MIB.tables;

const NETWORK = 1;
const ADDRESS = 2;

/** The rate bases come in pairs: in, out and total, and then the same again for the 64-bit counters. */
const DIRECTIONS_BY_PAIR = [[IN], [OUT], [IN, OUT]];

interface RankedHost extends Ranked {
  readonly address: Uint8Array;
  readonly rate: number;
}

const maskOf = (prefixLength: number): Int32Array =>
  Int32Array.from([0, 32, 64, 96], (before) => -(2 ** (32 - clamp(prefixLength - before, 0, 32))));

function countEnd(table: CounterTable, traffic: Traffic, mask: Int32Array, isSender: boolean): void {
  traffic.putAddress(table.key, ADDRESS, isSender);
  for (let word = 0; word < 4; word++) table.key[ADDRESS + word] &= mask[word];
  addTraffic(table, traffic, isSender ? OUT : IN);
}

function rank({ directory }: DsmonContext, { table, of }: Growth, rateBase: number, size: number): RankedHost[] {
  const directions = DIRECTIONS_BY_PAIR[((rateBase - 1) >> 1) % DIRECTIONS_BY_PAIR.length];
  const rateOf = (slot: number): number =>
    directions.reduce((sum, side) => sum + of(slot, side + counterOf(rateBase)), 0);
  const leaders = new Leaders<number>(size);
  table.forEach((slot) => {
    const rate = rateOf(slot);
    if (rate > 0) leaders.offer(slot, rate);
  });
  return leaders.ranked().map((slot) => ({
    group: table.keyWord(slot, GROUP),
    protocols: [table.keyWord(slot, NETWORK)],
    address: keyAddress(directory, { table, slot }, ADDRESS, NETWORK),
    rate: rateOf(slot),
  }));
}

export function dsmonHostGroup(context: DsmonContext): void {
  const { registry, directory } = context;
  const control = dsmonCollection(context, {
    table: dsmonHostCtlTable,
    shape: { keyWords: 6, counters: 4 },
    orders: [[numberPart(GROUP), numberPart(NETWORK), addressPart(directory, ADDRESS, NETWORK)]],
    protocolWords: [NETWORK],
    counter(table, settings) {
      const [ipv4, ipv6] = [settings.dsmonHostCtlIPv4PrefixLen, settings.dsmonHostCtlIPv6PrefixLen].map(maskOf);
      return (traffic) => {
        const { network } = traffic.stack;
        if (!network?.addressLength) return;
        const mask = traffic.ipVersion === 4 ? ipv4 : ipv6;
        table.key[NETWORK] = network.localIndex;
        countEnd(table, traffic, mask, true);
        countEnd(table, traffic, mask, false);
      };
    },
  });
  registry.table(
    dsmonHostTable,
    control.data(({ orders }) => byTimeMark(context.clock, orders[0])),
    { ...wideColumns(dsmonHostTable, BOTH_DIRECTIONS), dsmonHostCreateTime: createTime },
  );

  const reports = dsmonReports(context, {
    table: dsmonHostTopNCtlTable,
    begin: ({ dsmonHostTopNCtlHostIndex: index, dsmonHostTopNCtlRateBase: base }) =>
      measureGrowth(
        () => control.row(index)?.state?.table,
        (growth, size) => rank(context, growth, base, size),
      ),
  });
  registry.table(dsmonHostTopNTable, reports, {
    ...wideColumns(dsmonHostTopNTable, [({ rate }: RankedHost) => rate]),
    dsmonHostTopNPDLocalIndex: ({ protocols }) => protocols[0],
    dsmonHostTopNAddress: ({ address }) => address,
    dsmonHostTopNAggGroup: ({ group }) => group,
  });
}
