import { inSlices } from '../../base/time/slices.ts';
import { SortKeys, type SortKey } from './sort-keys.ts';

export type { SortKey };

export interface SortOptions<Item> {
  /** For items that may go while the list is searched or sorted. The page closes up over those that have. */
  readonly remains?: (item: Item) => boolean;
  /** Where an item stands in the unsorted list, if the items come in another order. */
  readonly placeOf?: (item: Item) => number;
}

/** Reorders `order` so that the places from `from` up to `to` hold what a full sort would put there. */
function sortPartly(order: Int32Array, keys: SortKeys, from: number, to: number): void {
  const pending = [[0, order.length - 1]];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const [low, high] = part;
    if (low >= high || high < from || low >= to) continue;
    // A random pivot keeps any input, however it was crafted, near linear time.
    const pivot = order[low + Math.floor(Math.random() * (high - low + 1))];
    let [left, right] = [low, high];
    while (left <= right) {
      while (keys.precedes(order[left], pivot)) left++;
      while (keys.precedes(pivot, order[right])) right--;
      if (left > right) break;
      const moved = order[left];
      order[left++] = order[right];
      order[right--] = moved;
    }
    pending.push([low, right], [left, high]);
  }
}

function remaining<Item>(items: readonly Item[], remains: SortOptions<Item>['remains']): Int32Array {
  const positions = new Int32Array(items.length);
  let count = 0;
  for (let position = 0; position < items.length; position++)
    if (!remains || remains(items[position])) positions[count++] = position;
  return positions.subarray(0, count);
}

/** Items `from` up to `to` of the sorted list, without sorting the rest. Equal items keep their order. */
export async function sortedRange<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => SortKey,
  descending: boolean,
  from: number,
  to: number,
  { remains, placeOf }: SortOptions<Item> = {},
): Promise<Item[]> {
  const keys = new SortKeys(items.length, descending);
  await inSlices(items, (item) => keys.add(keyOf(item), placeOf?.(item)));
  const order = remaining(items, remains);
  sortPartly(order, keys, from, to);
  return Array.from(order.subarray(from, to), (position) => items[position]);
}
