import type { Oid } from '../../../../mibs/module.ts';
import type { KeyedRow } from '../../../rmon/patterns/keyed-rows.ts';
import type { Rows } from '../../../rmon/mib/rows.ts';
import { CounterTable, NONE } from '../../../base/tables/counter-table.ts';

const NO_ROWS = new CounterTable({ keyWords: 9, counters: 0 }, 0);

const found = new WeakMap<object, CounterTable>();

/**
 * The counter table behind the registry's rows under `prefix`, which lasts as long as `owner`. Long lists go by its
 * slots, since an object and an index for each of 100,000 rows would take several times as long.
 */
export function tableBehind(rows: Rows<unknown>, prefix: Oid, owner: object): CounterTable {
  let table = found.get(owner);
  if (!table) rows.scan(prefix, (row) => (table = (row as KeyedRow).table));
  if (table) found.set(owner, table);
  return table ?? NO_ROWS;
}

export function slotsOf(table: CounterTable, keeps: (slot: number) => boolean = () => true): number[] {
  const slots: number[] = [];
  table.forEach((slot) => keeps(slot) && slots.push(slot));
  return slots;
}

export function keyOf(table: CounterTable, slot: number): number[] {
  const key = [];
  for (let word = 0; word < table.key.length; word++) key.push(table.keyWord(slot, word));
  return key;
}

/** By hash. Looking up an index would first sort the whole table, and again whenever a flood has changed it. */
export function slotWithKey(table: CounterTable, key: readonly number[]): number {
  if (table.size === 0) return NONE;
  table.key.set(key);
  return table.find();
}
