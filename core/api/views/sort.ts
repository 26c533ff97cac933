import { inSlices } from './slices.ts';

/** An array, such as an address or an index, sorts number by number. Rows without a key come last, either way. */
export type SortKey = number | string | ArrayLike<number> | undefined;

/** Up to this many rows, text sorts as people expect (`eth2` before `eth10`); beyond, by code unit, which is far faster. */
const MOST_COLLATED = 5000;

let collator: Intl.Collator | undefined;
const collate = (a: string, b: string): number =>
  (collator ??= new Intl.Collator('en', { numeric: true })).compare(a, b);

function compareKeys(a: NonNullable<SortKey>, b: NonNullable<SortKey>, collated: boolean): number {
  if (typeof a === 'object' && typeof b === 'object') {
    for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
    return a.length - b.length;
  }
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  if (collated && typeof a === 'string') return collate(a, b as string);
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Reorders `order` so that the places from `from` up to `to` hold what a full sort would put there. */
function sortPartly(order: Int32Array, compare: (a: number, b: number) => number, from: number, to: number): void {
  const pending = [[0, order.length - 1]];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const [low, high] = part;
    if (low >= high || high < from || low >= to) continue;
    // A random pivot keeps any input, however it was crafted, near linear time.
    const pivot = order[low + Math.floor(Math.random() * (high - low + 1))];
    let [left, right] = [low, high];
    while (left <= right) {
      while (compare(order[left], pivot) < 0) left++;
      while (compare(order[right], pivot) > 0) right--;
      if (left > right) break;
      const moved = order[left];
      order[left++] = order[right];
      order[right--] = moved;
    }
    pending.push([low, right], [left, high]);
  }
}

/** Items `from` up to `to` of the sorted list, without sorting the rest. Equal items keep their order. */
export async function sortedRange<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => SortKey,
  descending: boolean,
  from: number,
  to: number,
  remains?: (item: Item) => boolean,
): Promise<Item[]> {
  const keys: SortKey[] = [];
  await inSlices(items, (item) => {
    const key = keyOf(item);
    keys.push(key === '' || Number.isNaN(key) ? undefined : key);
  });
  const [direction, collated] = [descending ? -1 : 1, items.length <= MOST_COLLATED];
  const compare = (first: number, second: number): number => {
    const a = keys[first];
    const b = keys[second];
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined) || first - second;
    return direction * compareKeys(a, b, collated) || first - second;
  };
  const positions = new Int32Array(items.length);
  let count = 0;
  for (let position = 0; position < items.length; position++)
    if (!remains || remains(items[position])) positions[count++] = position;
  const order = positions.subarray(0, count);
  sortPartly(order, compare, from, to);
  return Array.from(order.subarray(from, to), (position) => items[position]);
}
