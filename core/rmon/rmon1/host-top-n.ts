import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import type { CounterTable } from '../../base/tables/counter-table.ts';
import type { GroupContext } from '../context.ts';
import { measureGrowth, topNReports } from '../patterns/top-n.ts';
import { wideColumns } from '../patterns/wide-counters.ts';
import { macOf } from './hosts.ts';

const { hostTopNControlTable, hostTopNTable } = RMON_MIB.tables;
const { hostTopNHighCapacityTable } = HC_RMON_MIB.tables;
const RateBase = hostTopNControlTable.columns.hostTopNRateBase.syntax.labels;

interface RankedHost {
  readonly address: Uint8Array;
  readonly rate: number;
}

const isWide = (rateBase: number): boolean => rateBase >= RateBase.hostTopNHCInPkts;

export function hostTopNGroup(context: GroupContext, hostsOf: (index: number) => CounterTable | undefined): void {
  const reports = topNReports(context, {
    table: hostTopNControlTable,
    repeats: false,
    begin({ hostTopNHostIndex, hostTopNRateBase: base }) {
      const counter = base - (isWide(base) ? RateBase.hostTopNHCInPkts : RateBase.hostTopNInPkts);
      return measureGrowth<RankedHost>(
        () => hostsOf(hostTopNHostIndex),
        ({ table, leaders, of }, size) =>
          leaders(counter, size).map((slot) => ({ address: macOf({ table, slot }), rate: of(slot, counter) })),
      );
    },
  });

  const address = (host: RankedHost): Uint8Array => host.address;
  const rate = (host: RankedHost): number => host.rate;
  context.registry.table(
    hostTopNTable,
    reports.rows(({ hostTopNRateBase }) => !isWide(hostTopNRateBase)),
    { hostTopNAddress: address, hostTopNRate: rate },
  );
  context.registry.table(
    hostTopNHighCapacityTable,
    reports.rows(({ hostTopNRateBase }) => isWide(hostTopNRateBase)),
    { ...wideColumns(hostTopNHighCapacityTable, [rate]), hostTopNHighCapacityAddress: address },
  );
}
