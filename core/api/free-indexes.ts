import { savedRows } from '../probe/saved-rows.ts';
import type { StateStore } from '../state/store.ts';

/** Saved rows count as taken too: opened files share theirs, and a saved trigger goes by its buffer's index. */
export function freeIndexes(
  store: StateStore,
  tables: readonly string[],
  used: readonly number[],
  count: number,
  from = 1,
): number[] {
  const saved = (['rows', 'fileRows'] as const).flatMap((scope) =>
    tables.flatMap((table) => Object.keys(savedRows(store, scope).get()[table] ?? {})),
  );
  const taken = new Set([...used, ...saved.map(Number)]);
  const free: number[] = [];
  for (let index = from; free.length < count; index++) if (!taken.has(index)) free.push(index);
  return free;
}
