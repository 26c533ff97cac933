import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import type { Stack } from '../../decode/directory/stack.ts';
import { RowMap } from '../mib/rows.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable, NEVER_SHEDS } from '../patterns/collection.ts';
import { wideColumns } from '../patterns/wide-counters.ts';

const { protocolDistControlTable, protocolDistStatsTable } = RMON2_MIB.tables;
const { protocolDistStatsHighCapacityTable } = HC_RMON_MIB.tables;

interface Share {
  packets: number;
  octets: number;
}

/** Counts by whole stack, and adds that to each of the stack's protocols only when somebody reads. */
class Distribution {
  private readonly byStack = new Map<Stack, Share>();
  private readonly byProtocol = new RowMap<Share>();

  count({ stack, packets, octets, bad }: Traffic): void {
    if (bad) return;
    const share = this.byStack.get(stack);
    if (share === undefined) return void this.byStack.set(stack, { packets, octets });
    share.packets += packets;
    share.octets += octets;
  }

  rows(): RowMap<Share> {
    for (const [stack, { packets, octets }] of this.byStack) {
      for (const { localIndex } of stack.protocols) {
        const share = this.byProtocol.get([localIndex]);
        if (share) Object.assign(share, { packets: share.packets + packets, octets: share.octets + octets });
        else this.byProtocol.set([localIndex], { packets, octets });
      }
    }
    if (this.byStack.size > 0) this.byStack.clear();
    return this.byProtocol;
  }
}

const packets = (share: Share): number => share.packets;
const octets = (share: Share): number => share.octets;

export function protocolDistGroup(context: GroupContext): void {
  const { registry, directory } = context;
  const control = collectionTable(context, {
    table: protocolDistControlTable,
    needsMemory: false,
    start(row, source) {
      const distribution = new Distribution();
      row.onStop(source.collect((traffic) => distribution.count(traffic)));
      return distribution;
    },
    columns: { protocolDistControlDroppedFrames: NEVER_SHEDS, protocolDistControlCreateTime: (row) => row.createTime },
  });
  directory.changed.listen(({ active, localIndex }) => {
    if (!active) for (const distribution of control.states()) distribution.rows().delete([localIndex]);
  });

  const rows = control.data((distribution) => distribution.rows());
  registry.table(protocolDistStatsTable, rows, { protocolDistStatsPkts: packets, protocolDistStatsOctets: octets });
  registry.table(
    protocolDistStatsHighCapacityTable,
    rows,
    wideColumns(protocolDistStatsHighCapacityTable, [packets, octets]),
  );
}
