import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Snapshots } from '../../../../core/api/views/snapshots.ts';

let revision: number;
let made: number;
let snapshots: Snapshots;

beforeEach(() => {
  vi.useFakeTimers();
  revision = made = 0;
  snapshots = new Snapshots(() => revision);
});
afterEach(() => vi.useRealTimers());

const list = (costMs: number) =>
  snapshots.of('list', async () => {
    vi.advanceTimersByTime(costMs);
    return ++made;
  });

it('makes a cheap list afresh every time', async () => {
  expect([await list(1), await list(1)]).toEqual([1, 2]);
});

it('keeps a costly list while nothing changes', async () => {
  await list(100);
  vi.advanceTimersByTime(5000);
  expect([await list(100), await list(100)]).toEqual([1, 1]);
});

it('rests after a costly list, then answers with it once more while the next is made', async () => {
  await list(100);
  revision++;
  expect([await list(100), made]).toEqual([1, 1]);
  vi.advanceTimersByTime(1000);
  expect([await list(100), await list(100)]).toEqual([1, 2]);
});

it('lets go of a list that nobody asks for, and of all when cleared', async () => {
  await list(100);
  vi.advanceTimersByTime(20_000);
  expect(await list(100)).toBe(2);
  snapshots.clear();
  expect(await list(100)).toBe(3);
});

it('does not keep a failure', async () => {
  await expect(snapshots.of('list', () => Promise.reject(new Error('no row')))).rejects.toThrow('no row');
  expect(await list(1)).toBe(1);
});
