import { expect, test } from 'vitest';
import { Random } from '../../../../core/sample/random.ts';
import { CounterTable, NONE } from '../../../../core/base/tables/counter-table.ts';
import { HashIndex } from '../../../../core/base/tables/hash-index.ts';

test('a key that keeps coming back uses one cell', () => {
  const hashes = new Int32Array(4);
  const index = new HashIndex((slot) => hashes[slot]);
  for (let round = 0; round < 30; round++) {
    const slot = 1 + (round % 3);
    hashes.fill(0)[slot] = 0x12345678;
    index.add(hashes[slot], slot);
  }
  expect(index.cells.filter(Boolean)).toHaveLength(1);
});

test('a table finds exactly its rows through removals, evictions and changes of size', () => {
  const random = new Random(2021);
  const table = new CounterTable({ keyWords: 1, counters: 0 }, 500);
  const slots = new Map<number, number>();
  table.observe({
    added: (slot) => slots.set(table.keyWord(slot, 0), slot),
    removing: (slot) => slots.delete(table.keyWord(slot, 0)),
  });
  for (let step = 0; step < 100_000; step++) {
    const key = (table.key[0] = random.integer(0, random.chance(0.5) ? 20 : 2000));
    const slot = table.find();
    if (slot !== (slots.get(key) ?? NONE)) expect.fail(`step ${step}: key ${key} is found in slot ${slot}`);
    if (slot !== NONE && random.chance(0.3)) table.remove(slot, 0);
    else table.touch(0, 0);
    if (random.chance(0.0005)) table.resize(random.integer(1, 1000), 0);
  }
  expect(table.size).toBe(slots.size);
  expect(table.deletes).toBeGreaterThan(10_000);
});
