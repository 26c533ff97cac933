import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { MAX_OFFSET, MAX_PATTERN_OCTETS } from '../../equation/limits.ts';
import { BLANK_ROW, type FilterRow } from '../../equation/rows/filter-row.ts';
import { augmented, type GivenSettings, type Settings } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { SetError } from '../mib/set-error.ts';
import type { GroupContext } from '../context.ts';

const MAX_FILTERS = 4096;

const FILTER = augmented(RMON_MIB.tables.filterTable, RMON2_MIB.tables.filter2Table);
type FilterTable = typeof FILTER;
export type Filters = ControlTable<FilterTable, true>;

const rowOf = (settings: Settings<FilterTable>): FilterRow => ({
  dataProtocol: settings.filterProtocolDirDataLocalIndex,
  protocol: settings.filterProtocolDirLocalIndex,
  offset: settings.filterPktDataOffset,
  data: [...settings.filterPktData],
  mask: [...settings.filterPktDataMask],
  notMask: [...settings.filterPktDataNotMask],
  status: settings.filterPktStatus,
  statusMask: settings.filterPktStatusMask,
  statusNotMask: settings.filterPktStatusNotMask,
});

export const filterSettings = (row: FilterRow): GivenSettings<FilterTable> => ({
  filterProtocolDirDataLocalIndex: row.dataProtocol,
  filterProtocolDirLocalIndex: row.protocol,
  filterPktDataOffset: row.offset,
  filterPktData: Uint8Array.from(row.data),
  filterPktDataMask: Uint8Array.from(row.mask),
  filterPktDataNotMask: Uint8Array.from(row.notMask),
  filterPktStatus: row.status,
  filterPktStatusMask: row.statusMask,
  filterPktStatusNotMask: row.statusNotMask,
});

function checkPattern({ length }: Uint8Array): void {
  if (length > MAX_PATTERN_OCTETS)
    throw new SetError('wrongLength', `a filter has at most ${MAX_PATTERN_OCTETS} octets`);
}

export function filterGroup(context: GroupContext): Filters {
  const checkProtocol = (localIndex: number): void => {
    if (localIndex === 0 || context.directory.withLocalIndex(localIndex)) return;
    throw new SetError('inconsistentValue', `no protocol has the local index ${localIndex}`);
  };
  return new ControlTable(context, {
    table: FILTER,
    maxRows: MAX_FILTERS,
    defaults: filterSettings(BLANK_ROW),
    // The standards lock every other column of a valid row.
    unlocked: ['filterChannelIndex', 'filterProtocolDirDataLocalIndex', 'filterProtocolDirLocalIndex'],
    check: {
      filterPktData: checkPattern,
      filterPktDataMask: checkPattern,
      filterPktDataNotMask: checkPattern,
      filterProtocolDirDataLocalIndex: checkProtocol,
      filterProtocolDirLocalIndex: checkProtocol,
      filterPktDataOffset(offset) {
        if (offset < 0 || offset > MAX_OFFSET)
          throw new SetError('wrongValue', `an offset runs from 0 to ${MAX_OFFSET}`);
      },
    },
    start: () => true as const,
  });
}

/** The valid filters of each channel, in index order. */
export function rowsByChannel(filters: Filters): Map<number, FilterRow[]> {
  const byChannel = new Map<number, FilterRow[]>();
  for (const { active, settings } of filters.all()) {
    if (!active) continue;
    const rows = byChannel.get(settings.filterChannelIndex) ?? [];
    byChannel.set(settings.filterChannelIndex, rows);
    rows.push(rowOf(settings));
  }
  return byChannel;
}
