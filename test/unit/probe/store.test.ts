import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { z } from 'zod';
import { StateStore } from '../../../core/probe/state/store.ts';

const numbers = z.array(z.number());
let folder: string;
let file: string;
let store: StateStore;

function reopen(): void {
  store.close();
  store = StateStore.open(folder);
}

beforeEach(() => {
  folder = join(mkdtempSync(join(tmpdir(), 'remora-state-')), 'state');
  file = join(folder, 'state.json');
  store = StateStore.open(folder);
});

afterEach(() => {
  store.close();
  rmSync(join(folder, '..'), { recursive: true });
});

test('keeps sections, also those that a run never opens', () => {
  store.section('a', numbers, []).set([1]);
  reopen();
  store.section('b', numbers, []).set([2]);
  reopen();
  expect(['a', 'b', 'c'].map((name) => store.section(name, numbers, [9]).get())).toEqual([[1], [2], [9]]);
  expect(store.warnings).toEqual([]);
});

test.skipIf(process.platform === 'win32')('is readable by its owner only', () => {
  store.section('a', numbers, []).set([1]);
  expect(statSync(folder).mode & 0o777).toBe(0o700);
  for (const name of readdirSync(folder)) expect(statSync(join(folder, name)).mode & 0o777).toBe(0o600);
});

test('refuses a folder that is in use', () => {
  expect(() => StateStore.open(folder)).toThrow(/in use by another Remora/);
});

test.each([
  ['damaged', '{"format": "remora-state", "vers'],
  ['damaged', ''],
  ['damaged', '[]'],
  ['newer', '{"format": "remora-state", "version": 2}'],
])('keeps a %s file aside, each time under a new name: %s', (cause, content) => {
  for (const number of [1, 2]) {
    writeFileSync(file, content);
    reopen();
    store.section('a', numbers, []).set([1]);
    expect(store.warnings).toEqual([expect.stringContaining(`${file}.${cause}-${number}`)]);
    expect(readFileSync(`${file}.${cause}-${number}`, 'utf8')).toBe(content);
  }
});

test('a damaged section costs no other', () => {
  store.section('a', z.string(), '').set('text');
  store.section('b', numbers, []).set([2]);
  const before = readFileSync(file, 'utf8');
  reopen();
  expect(store.section('a', numbers, [9]).get()).toEqual([9]);
  expect(store.section('b', numbers, []).get()).toEqual([2]);
  expect(store.warnings).toEqual([expect.stringContaining('"a" section is damaged')]);
  expect(readFileSync(`${file}.damaged-1`, 'utf8')).toBe(before);
});

test('a failed write changes nothing', () => {
  const section = store.section('a', numbers, []);
  section.set([1]);
  mkdirSync(`${file}.new`);
  expect(() => section.set([2])).toThrow(/Can't save/);
  expect(() => section.set([Number.NaN])).toThrow();
  expect(section.get()).toEqual([1]);
  reopen();
  expect(store.section('a', numbers, []).get()).toEqual([1]);
});
