import type { TextTable } from '../../base/text/table.ts';
import { formatCount } from '../../base/text/units.ts';
import { Orientation } from '../../analysis/transactions/transaction.ts';
import { type ApplicationRow, applicationRows } from './overview/applications.ts';
import {
  formatAvailability,
  formatPercentile,
  formatResponsiveness,
  MEASURE_WORDS,
  sharesOf,
} from './overview/wording.ts';
import type { Totals } from './overview/totals.ts';
import { EVERYWHERE } from './scope.ts';

const MOST_ROWS = 15;
const TITLES = {
  [Orientation.transaction]: 'Application response times',
  [Orientation.throughput]: 'Throughput of large transfers',
  [Orientation.streaming]: 'Degraded time of streams',
};

function cellsOf(row: ApplicationRow): string[] {
  const { orientation } = row;
  const shares = row.serverShare === null ? ['–', '–', '–'] : sharesOf(row).map(({ percent }) => `${percent}%`);
  const cells = [
    row.name,
    formatCount(row.transactions),
    formatCount(row.failures),
    formatAvailability(row.availability),
    formatResponsiveness(orientation, row.mean),
    formatPercentile(orientation, row.median),
    formatPercentile(orientation, row.tail),
    ...(orientation === Orientation.streaming ? [] : shares),
  ];
  return cells.map((cell, column) => (column > 0 && cell === '–' ? '-' : cell));
}

/** The Response times page's table, for `remora report`. */
export function applicationSummary(totals: Totals): TextTable[] {
  const all = applicationRows(totals, EVERYWHERE, ({ kind }) => kind !== 'verb');
  return Object.values(Orientation).flatMap((orientation) => {
    const rows = all.filter((row) => row.orientation === orientation);
    if (rows.length === 0) return [];
    const split = orientation === Orientation.streaming ? [] : ['Network', 'Server', 'Client'];
    return {
      title: TITLES[orientation] + (rows.length > MOST_ROWS ? ` (the busiest ${MOST_ROWS} of ${rows.length})` : ''),
      head: [
        'Application',
        MEASURE_WORDS[orientation].many,
        'Failed',
        'Availability',
        'Mean',
        'Median',
        '95%',
        ...split,
      ],
      rows: rows.slice(0, MOST_ROWS).map(cellsOf),
    };
  });
}
