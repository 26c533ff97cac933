/** Below this many rows, a radix sort's set-up costs more than comparing them. */
const FEW = 24;

/** A total order on a table's rows, as a list of unsigned 32-bit words to compare in turn. */
export interface Order {
  readonly words: number;
  word(slot: number, position: number): number;
}

export function compareSlots(order: Order, a: number, b: number, from = 0): number {
  for (let position = from; position < order.words; position++) {
    const difference = (order.word(a, position) >>> 0) - (order.word(b, position) >>> 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** Sorts in place by the first word, and by each later one only where those before it tie. */
export function sortSlots(order: Order, slots: Int32Array): void {
  const [words, spareWords, spareSlots] = [0, 1, 2].map(() => new Int32Array(slots.length));
  const starts = new Int32Array(257);

  function insertionSort(from: number, to: number, position: number): void {
    for (let i = from + 1; i < to; i++) {
      const slot = slots[i];
      let place = i;
      for (; place > from && compareSlots(order, slots[place - 1], slot, position) > 0; place--)
        slots[place] = slots[place - 1];
      slots[place] = slot;
    }
  }

  function sortByOctet(from: number, to: number, shift: number): void {
    starts.fill(0)[0] = from;
    for (let i = from; i < to; i++) starts[((words[i] >>> shift) & 255) + 1] += 1;
    for (let octet = 1; octet < 257; octet++) starts[octet] += starts[octet - 1];
    for (let i = from; i < to; i++) {
      const place = starts[(words[i] >>> shift) & 255]++;
      spareSlots[place] = slots[i];
      spareWords[place] = words[i];
    }
    slots.set(spareSlots.subarray(from, to), from);
    words.set(spareWords.subarray(from, to), from);
  }

  function sort(from: number, to: number, position: number): void {
    if (position === order.words) return;
    if (to - from < FEW) return insertionSort(from, to, position);
    let differing = 0;
    for (let i = from; i < to; i++) differing |= (words[i] = order.word(slots[i], position)) ^ words[from];
    for (let shift = 0; shift < 32; shift += 8) if (((differing >>> shift) & 255) !== 0) sortByOctet(from, to, shift);
    for (let start = from, end = from; start < to; start = end) {
      while (end < to && words[end] === words[start]) end++;
      if (end - start > 1) sort(start, end, position + 1);
    }
  }

  sort(0, slots.length, 0);
}

/** Each slot's place among `slots`, counted from 1, and zero for the others. */
export function ranksBySlot(slots: Int32Array): Int32Array {
  let highest = 0;
  for (let place = 0; place < slots.length; place++) highest = Math.max(highest, slots[place]);
  const ranks = new Int32Array(highest + 1);
  for (let place = 0; place < slots.length; place++) ranks[slots[place]] = place + 1;
  return ranks;
}
