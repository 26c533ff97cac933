import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { listPage, listQuery } from '../../../../core/api/views/list.ts';
import { inSlices } from '../../../../core/base/time/slices.ts';
import { sortedRange, type SortKey } from '../../../../core/api/views/sort.ts';
import { compareOids } from '../../../../core/rmon/mib/oid.ts';
import { scratchFolder } from '../../../support/tools.ts';

const page = (rows: object[], query: object) => listPage(rows, listQuery.parse(query));

describe('a list for a table', () => {
  it('gives the same rows as a full stable sort, for any page', async () => {
    const property = fc.asyncProperty(
      fc.array(fc.integer({ min: 0, max: 20 }), { maxLength: 300, size: 'max' }),
      fc.boolean(),
      fc.nat(320),
      fc.nat(60),
      async (values, descending, offset, limit) => {
        const rows = values.map((value, place) => ({ value, place }));
        const sorted = rows.toSorted((a, b) => (descending ? b.value - a.value : a.value - b.value));
        const answer = await page(rows, { sort: 'value', descending, offset, limit });
        expect(answer.rows).toEqual(sorted.slice(offset, offset + limit));
      },
    );
    await fc.assert(property, { seed: 4 });
  });

  it('sorts names as people do, and puts rows without a value last either way', async () => {
    const rows = [{ name: 'eth10' }, {}, { name: 'eth2' }, { name: '' }];
    expect((await page(rows, { sort: 'name' })).rows).toEqual([rows[2], rows[0], rows[1], rows[3]]);
    expect((await page(rows, { sort: 'name', descending: true })).rows).toEqual([rows[0], rows[2], rows[1], rows[3]]);
  });

  it('sorts addresses number by number', async () => {
    const addresses = [
      [10, 0, 0, 10],
      [10, 0, 0, 9],
      [9, 255, 0, 0],
    ];
    expect(await sortedRange(addresses, (address) => address, false, 0, 3)).toEqual(addresses.toReversed());
  });

  it('sorts keys of every kind as a plain comparison does', async () => {
    const part = fc.constantFrom(0, 1, 255, 256, 257, 2 ** 32 - 1);
    const key = fc.oneof(
      fc.constantFrom(undefined, '', NaN, -Infinity, -1, 0, 0.5, Infinity, 'a', 'b'),
      fc.array(part, { maxLength: 3 }),
      fc.array(part, { maxLength: 3 }).map((tail) => [1, 1, 1, 1, 1, ...tail]),
    );
    const isMissing = (one: SortKey) => one === undefined || one === '' || Number.isNaN(one);
    function compare(a: SortKey, b: SortKey): number {
      if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
      return Array.isArray(a) && Array.isArray(b) ? compareOids(a, b) : Number(a! > b!) - Number(a! < b!);
    }
    const property = fc.asyncProperty(
      fc.array(key, { maxLength: 60, size: 'max' }),
      fc.boolean(),
      async (keys, descending) => {
        const places = keys.map((_, place) => place);
        const expected = [
          ...places
            .filter((at) => !isMissing(keys[at]))
            .sort((a, b) => (descending ? -1 : 1) * compare(keys[a], keys[b])),
          ...places.filter((at) => isMissing(keys[at])),
        ];
        const options = { placeOf: (place: number) => place };
        expect(await sortedRange(places.toReversed(), (at) => keys[at], descending, 0, keys.length, options)).toEqual(
          expected,
        );
      },
    );
    await fc.assert(property, { seed: 4 });
  });

  it('finds rows that hold every word, in any field and case', async () => {
    const rows = [
      { name: 'Printer', vlan: 10 },
      { name: 'printer', vlan: 20 },
      { name: 'a.*', vlan: 10 },
    ];
    expect(await page(rows, { search: ' 10  PRINT ' })).toEqual({ total: 3, matched: 1, offset: 0, rows: [rows[0]] });
    expect((await page(rows, { search: '.*' })).rows).toEqual([rows[2]]);
  });

  it('refuses a page of more than 1,000 rows', () => {
    expect(listQuery.safeParse({ limit: 1001 }).success).toBe(false);
  });

  it('lets timers run during long work', async () => {
    let fired = false;
    setTimeout(() => (fired = true));
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ done: fired, value: 0 }) }) };
    await inSlices(endless, () => undefined);
    expect(fired).toBe(true);
  });

  it('finishes shorter work that starts during long work', async () => {
    let done = false;
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ done, value: 0 }) }) };
    const long = inSlices(endless, () => undefined);
    let visited = 0;
    await inSlices(Array<number>(10_000), () => visited++);
    done = true;
    await long;
    expect(visited).toBe(10_000);
  });
});

describe('an export', () => {
  const rows = Array.from({ length: 4500 }, (_, n) => ({ name: `host${n}`, octets: n }));

  it('holds every matching row in order, not only the page', async () => {
    const exportTo = join(scratchFolder(), 'rows.JSON');
    await page(rows, { exportTo, sort: 'octets', descending: true, offset: 7, limit: 5 });
    expect(JSON.parse(readFileSync(exportTo, 'utf8'))).toEqual(rows.toReversed());
    await page(rows, { exportTo, search: 'nothing' });
    expect(JSON.parse(readFileSync(exportTo, 'utf8'))).toEqual([]);
  });

  it('keeps formulas out of CSV, and has a column for fields that only some rows have', async () => {
    const exportTo = join(scratchFolder(), 'rows.csv');
    await page(
      [
        { name: '=1+1', change: -2 },
        { name: 'a,"b"', vendor: 'x' },
      ],
      { exportTo },
    );
    expect(readFileSync(exportTo, 'utf8')).toBe(`name,change,vendor\n'=1+1,-2,\n"a,""b""",,x\n`);
  });

  it('names a folder that is missing, and leaves nothing behind', async () => {
    const folder = scratchFolder();
    await expect(page(rows, { exportTo: join(folder, 'gone', 'rows.csv') })).rejects.toThrow(/folder doesn't exist/);
    expect(readdirSync(folder)).toEqual([]);
  });
});
