import { savedRows } from '../probe/saved-rows.ts';
import type { StateStore } from '../probe/state/store.ts';

/** The dotted indexes of a table's saved rows, in force here or not. */
export const savedIndexes = (store: StateStore, table: string): string[] =>
  (['rows', 'fileRows'] as const).flatMap((scope) => Object.keys(savedRows(store, scope).get()[table] ?? {}));

/** Saved rows count as taken too: opened files share theirs, and a saved trigger goes by its buffer's index. */
export function freeIndexes(
  store: StateStore,
  tables: readonly string[],
  used: readonly number[],
  count: number,
  from = 1,
): number[] {
  const saved = tables.flatMap((table) => savedIndexes(store, table));
  const taken = new Set([...used, ...saved.map(Number)]);
  const free: number[] = [];
  for (let index = from; free.length < count; index++) if (!taken.has(index)) free.push(index);
  return free;
}
