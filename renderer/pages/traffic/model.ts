import { GROUPING_NAMES, type Grouping, type Narrowing } from '../../../core/api/features/connections/groupings.ts';
import type { GroupRow, ListedRow } from '../../../core/api/features/connections/rows.ts';
import { MOST_PAGE_ROWS } from '../../../core/api/views/select.ts';
import { call, current, href, period, route, type InputOf, type TrafficSubject } from '../../lib/index.ts';

export type Question = Omit<InputOf<'connections.list'>, 'query'>;

/** The chips, as the page's address holds them. */
export const narrowingNow = (): Narrowing =>
  Object.fromEntries(GROUPING_NAMES.flatMap((by) => (route.params[by] === undefined ? [] : [[by, route.params[by]]])));

export const questionOf = (narrowing: Narrowing = {}, filter = ''): Question => ({
  ...current.scope,
  range: period.range,
  narrowing,
  filter,
});

/** Asks again for the few minutes of a row that a long range gave in brief. */
export async function inDetail(row: ListedRow, question: Question): Promise<ListedRow> {
  if (!row.isBrief || !question.range) return row;
  const { from, to } = spanOf(row);
  const { rows } = await call('connections.list', {
    ...question,
    range: { from: Math.min(to - 1, Math.max(from, question.range.from)), to },
    filter: [...(question.filter ? [`(${question.filter})`] : []), ...(row.client ? [row.equation] : [])].join(' and '),
    query: { limit: MOST_PAGE_ROWS },
    detailed: true,
  });
  const found = rows.find(({ key }) => key === row.key);
  if (!found) throw new Error('The history no longer has this connection.');
  return found;
}

/** What one most likely wants to know next of a group. */
const NEXT: Partial<Record<Grouping, Grouping>> = { domain: 'site', program: 'site', country: 'network', vlan: 'host' };

export const groupHref = (by: Grouping, key: string, params = {}): string =>
  href('traffic', { ...params, [by]: key, by: NEXT[by] });

export const spanOf = ({ start, end }: ListedRow): { from: number; to: number } => ({
  from: Date.parse(start ?? ''),
  to: Date.parse(end ?? '') + 1,
});

export const groupSubject = (by: Grouping, { key, label, equation }: GroupRow): TrafficSubject => ({
  name: label,
  equation,
  watch:
    key !== '' && (by === 'site' || by === 'domain' || by === 'program' || by === 'host' || by === 'vlan')
      ? { kind: by === 'domain' ? 'site' : by, value: key }
      : undefined,
});

export const connectionName = (row: ListedRow): string =>
  `${row.hosts[0].name || row.client} → ${row.site ?? (row.hosts[1].name || row.server)}`;
