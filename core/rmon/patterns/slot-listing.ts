import type { Listing } from '../mib/listing.ts';
import type { CounterTable } from '../../base/tables/counter-table.ts';
import { ranksBySlot } from '../../base/tables/order.ts';

/** A row of a counter table, as the columns' functions get it. */
export interface KeyedRow {
  readonly table: CounterTable;
  readonly slot: number;
}

/** Lists the rows that are in these slots now. */
export function slotListing(
  table: CounterTable,
  slots: Int32Array,
  appendIndex: Listing<KeyedRow>['appendIndex'],
): Listing<KeyedRow> {
  const newestSerial = table.inserts;
  return {
    length: slots.length,
    places() {
      const ranks = ranksBySlot(slots);
      const places = new Array<number>(slots.length);
      for (let slot = 0, count = 0; slot < ranks.length; slot++) if (ranks[slot] > 0) places[count++] = ranks[slot] - 1;
      return places;
    },
    rowAt(place) {
      const slot = slots[place];
      const serial = table.serial(slot);
      return serial === 0 || serial > newestSerial ? undefined : { table, slot };
    },
    appendIndex,
  };
}

/** The children of each parent in turn, by their own key word. A counting sort, which reads the table front to back. */
export function childSlots(children: CounterTable, parents: Int32Array): Int32Array {
  const ranks = ranksBySlot(parents);
  const starts = new Int32Array(parents.length + 2);
  children.forEach((slot) => starts[ranks[children.keyWord(slot, 0)] + 1]++);
  for (let rank = 1; rank < starts.length; rank++) starts[rank] += starts[rank - 1];
  const ends = starts.slice();
  const slots = new Int32Array(children.size);
  children.forEach((slot) => {
    const rank = ranks[children.keyWord(slot, 0)];
    const word = children.keyWord(slot, 1);
    let place = ends[rank]++;
    for (; place > starts[rank] && children.keyWord(slots[place - 1], 1) > word; place--)
      slots[place] = slots[place - 1];
    slots[place] = slot;
  });
  return slots;
}
