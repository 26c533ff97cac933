import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeyedRows, numberPart } from '../../../../core/rmon/patterns/keyed-rows.ts';
import { compareOids } from '../../../../core/rmon/mib/oid.ts';
import { entriesOf } from '../../../../core/rmon/mib/rows.ts';
import { CounterTable, NONE } from '../../../../core/base/tables/counter-table.ts';
import { hashOfKey, hasKey } from '../../../../core/base/tables/keys.ts';
import { OrderedView } from '../../../../core/base/tables/ordered-view.ts';
import { Leaders } from '../../../../core/base/tables/search.ts';

const word = fc.oneof(fc.nat(6), fc.constantFrom(0x7fffffff, 0x80000000, 0xffffffff), fc.nat(3000));
const step = fc.record({ key: fc.tuple(word, word), amount: fc.nat(1500), read: fc.boolean() });

test('a table holds what a map with least-recently-used eviction would, in index order', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 900 }),
    fc.array(step, { maxLength: 2500, size: 'max' }),
    (limit, steps) => {
      const table = new CounterTable({ keyWords: 2, counters: 1 }, limit);
      const rows = new KeyedRows(table, [numberPart(0), numberPart(1)]);
      const model = new Map<string, number>();
      let evictions = 0;
      steps.forEach(({ key, amount, read }, time) => {
        table.key.set(key);
        table.add(table.touch(time, time), 0, amount);
        const total = (model.get(key.join('.')) ?? 0) + amount;
        model.delete(key.join('.'));
        model.set(key.join('.'), total);
        if (model.size > limit && ++evictions) model.delete(model.keys().next().value!);
        // Reads come in spells, so that the ordered view both keeps in step and lets go.
        if (read && time % 600 < 300 && rows.get(key) === undefined) throw new Error(`${key} is missing`);
      });
      const found = [...entriesOf(rows)].map(({ index, row }) => [index, table.counter(row.slot, 0)]);
      const wanted = [...model].map(([key, total]) => [key.split('.').map(Number), total] as const);
      expect(found).toEqual(wanted.sort((a, b) => compareOids(a[0], b[0])));
      expect([table.deletes, table.inserts - table.deletes]).toEqual([evictions, model.size]);
    },
  );
  fc.assert(property, { seed: 2819, numRuns: 40 });
});

test('next and run give the strict successors of any index, in a table and in its child table', () => {
  const small = fc.nat(4);
  const property = fc.property(
    fc.array(fc.tuple(small, small, small), { maxLength: 40 }),
    fc.array(fc.oneof(small, word), { maxLength: 5 }),
    (keys, after) => {
      const parents = new CounterTable({ keyWords: 2, counters: 1 }, 100);
      const children = new CounterTable({ keyWords: 2, counters: 1 }, 100, parents);
      for (const [a, b, c] of keys) {
        parents.key.set([a, b]);
        const parent = parents.touch(0, 0);
        if (c > 0) children.touchChild(parent, c, 0, 0);
      }
      const rows = new KeyedRows(parents, [numberPart(0), numberPart(1)]);
      const successor = (indexes: number[][]) =>
        indexes.sort(compareOids).find((index) => compareOids(index, after) > 0);
      expect(rows.next(after)?.index).toEqual(successor(keys.map((key) => key.slice(0, 2))));
      expect(rows.withChildren(children).next(after)?.index).toEqual(successor(keys.filter((key) => key[2] > 0)));
      for (const table of [rows, rows.withChildren(children)]) {
        const following = [...entriesOf(table)].filter(({ index }) => compareOids(index, after) > 0).slice(0, 7);
        expect(table.run!(after, 7, [9]).map(({ index, row }) => [index, row.slot])).toEqual(
          following.map(({ index, row }) => [[9, ...index], row.slot]),
        );
      }
    },
  );
  fc.assert(property, { seed: 3416, numRuns: 1000 });
});

test("a parent's rows go with it, and a child's eviction leaves its siblings", () => {
  const parents = new CounterTable({ keyWords: 1, counters: 1 }, 2);
  const children = new CounterTable({ keyWords: 2, counters: 1 }, 4, parents);
  const add = (parent: number, ...words: number[]) => {
    parents.key[0] = parent;
    const slot = parents.touch(0, 0);
    for (const child of words) children.touchChild(slot, child, 0, 0);
  };
  const indexes = () =>
    [...entriesOf(new KeyedRows(parents, [numberPart(0)]).withChildren(children))].map(({ index }) => index.join('.'));
  add(1, 10, 11, 12);
  add(2, 20, 21);
  expect(indexes()).toEqual(['1.11', '1.12', '2.20', '2.21']);
  add(3, 30);
  expect(indexes()).toEqual(['2.20', '2.21', '3.30']);
  expect(children.deletes).toBe(3);
});

test('ranks close up when rows go', () => {
  const table = new CounterTable({ keyWords: 1, counters: 1 }, 1000);
  const byAge = new OrderedView(table, { words: 1, word: (slot) => table.serial(slot) });
  for (let key = 1; key <= 1500; key++) {
    table.key[0] = key;
    expect(byAge.rankOf(table.touch(0, 0))).toBe(Math.min(key, 1000));
  }
  expect([1, 1000].map((rank) => table.keyWord(byAge.atRank(rank), 0))).toEqual([501, 1500]);
  expect(byAge.atRank(1001)).toBe(NONE);
});

test('ranks that are worked out all at once follow every change', () => {
  const table = new CounterTable({ keyWords: 1, counters: 1 }, 200);
  const view = new OrderedView(table, { words: 1, word: (slot) => table.keyWord(slot, 0) });
  const property = fc.property(fc.array(fc.nat(999), { maxLength: 150, size: 'max' }), (keys) => {
    for (const key of keys) {
      table.key[0] = key;
      table.touch(0, 0);
    }
    const slots: number[] = [];
    table.forEach((slot) => slots.push(slot));
    slots.sort((a, b) => table.keyWord(a, 0) - table.keyWord(b, 0));
    expect([...view.slots()]).toEqual(slots);
    expect(slots.map((slot) => view.rankOf(slot))).toEqual(slots.map((_, place) => place + 1));
  });
  fc.assert(property, { seed: 6 });
});

test('leaders are the top of a full sort', () => {
  const property = fc.property(fc.array(fc.nat(50), { maxLength: 300 }), fc.nat(20), (scores, count) => {
    const leaders = new Leaders<number>(count);
    for (const score of scores) leaders.offer(score, score);
    expect(leaders.ranked()).toEqual(scores.toSorted((a, b) => b - a).slice(0, count));
  });
  fc.assert(property, { seed: 5 });
});

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13])('every word of a key of %i counts', (width) => {
  const keys = Array.from({ length: width }, (_, set) => Int32Array.from({ length: width }, (_, i) => +(i === set)));
  keys.push(new Int32Array(width));
  for (const key of keys) expect(keys.filter((other) => hasKey(other, 0, key, width))).toEqual([key]);
  expect(new Set(keys.map((key) => hashOfKey(key, width))).size).toBe(keys.length);

  // In a table of one row, each key takes the place of the last, and must find nothing left of it.
  const table = new CounterTable({ keyWords: width, counters: width }, 1);
  for (const key of keys) {
    table.key.set(key);
    const slot = table.touch(0, 0);
    expect(key.map((_, i) => table.keyWord(slot, i))).toEqual(key);
    expect(key.map((_, i) => table.counter(slot, i))).toEqual(new Int32Array(width));
    key.forEach((_, i) => table.add(slot, i, 7));
  }
});
