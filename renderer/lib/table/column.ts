import type { Snippet } from 'svelte';
import type { ListQuery } from '../../../core/api/views/list.ts';
import { fieldOf, type ListPage } from '../../../core/api/views/select.ts';
import { formatCount } from '../format.ts';

export interface Column<Row> {
  /** The field that the column sorts by, and shows unless `text` or `cell` says otherwise. */
  readonly key: string;
  readonly title: string;
  /** The least width in pixels. The column grows only if it has `grow` or no `width`. */
  readonly width?: number;
  /** Its share of the width that is left over. */
  readonly grow?: number | boolean;
  /** Aligned right, and sorted largest first. */
  readonly numeric?: boolean;
  readonly mono?: boolean;
  readonly sortable?: boolean;
  readonly hint?: string;
  /** A table that is too narrow leaves such columns out, the highest number first, but never the sorted one. */
  readonly spare?: number;
  readonly text?: (row: Row) => string;
  readonly cell?: Snippet<[Row]>;
}

export type Fetch<Row> = (query: ListQuery) => Promise<ListPage<Row>>;

export interface Sorting {
  readonly sort: string | undefined;
  readonly descending: boolean;
}

export const leastWidth = ({ width, numeric }: Pick<Column<never>, 'width' | 'numeric'>): number =>
  width ?? (numeric ? 104 : 130);

export function fittingColumns<Row>(
  columns: readonly Column<Row>[],
  room: number,
  sort?: string,
): readonly Column<Row>[] {
  const kept = new Set(columns);
  let excess = columns.reduce((sum, column) => sum + leastWidth(column), -room);
  for (const column of columns.toSorted((a, b) => (b.spare ?? 0) - (a.spare ?? 0))) {
    if (excess <= 0 || !column.spare) break;
    if (column.key === sort) continue;
    kept.delete(column);
    excess -= leastWidth(column);
  }
  return [...kept];
}

export function trackOf<Row>(column: Column<Row>): string {
  const grow = Number(column.grow ?? (column.width === undefined && !column.numeric));
  return grow > 0 ? `minmax(${leastWidth(column)}px, ${grow}fr)` : `${leastWidth(column)}px`;
}

export function cellText<Row extends object>(column: Column<Row>, row: Row): string {
  if (column.text) return column.text(row);
  const value = fieldOf(row, column.key) ?? '';
  return column.numeric && typeof value === 'number' ? formatCount(value) : String(value);
}

/** A `cell` that draws numbers, as a bar or a line, shows none of their digits. */
export function searchedText<Row extends object>(column: Column<Row>, row: Row): string {
  const isDrawn = column.cell && !column.text && typeof (row as Record<string, unknown>)[column.key] !== 'string';
  return isDrawn ? '' : cellText(column, row);
}
