// Many filter rows as one tree of word tests: rows that read the same word share the read, and its value picks the
// few that are still in the running. The tree becomes a function's source, which holds nothing of a row but numbers.
import { groupBy } from '../../base/group-by.ts';
import type { Protocol } from '../../decode/directory/protocol.ts';
import { ABSENT, type Frame } from '../../decode/frame.ts';
import { statusOf } from '../frame-access.ts';
import { type FilterRow, relevantBits } from './filter-row.ts';

/** A row, the header that it counts from, and the bit that it sets in the result. */
export interface TreeRow {
  readonly row: FilterRow;
  readonly anchor: Protocol | undefined;
  readonly bit: number;
}

interface Word {
  readonly offset: number;
  readonly mask: number;
  readonly value: number;
}

interface Pending extends TreeRow {
  /** The equalities, those that rule out most rows first. */
  readonly words: readonly Word[];
}

/** What a row asks beyond the tests that have been written out. Words are triples of offset, mask and value. */
interface Rest {
  readonly equal: Int32Array;
  /** Under its not-mask: one of these must differ. */
  readonly different: Int32Array;
  /** The octets that the frame must have had as it was sent. */
  readonly onWire: number;
  readonly status: FilterRow | undefined;
}

/** Up to this many values of a word are tried in turn, and more are halved. */
const FEW_VALUES = 3;
/** A row's later words are left to a loop, so that long patterns don't make the source huge. */
const MOST_WORDS_WRITTEN = 8;

/** Words are aligned with the header, so that all rows cut the same field out of it. */
function wordsOf({ offset, data }: FilterRow, masks: readonly number[]): Word[] {
  const words: Word[] = [];
  for (let start = -(offset % 4); start < data.length; start += 4) {
    const wordIn = (octets: readonly number[]): number =>
      [0, 1, 2, 3].reduce((word, i) => (word << 8) | (octets[start + i] ?? 0), 0);
    const mask = wordIn(masks);
    if (mask !== 0) words.push({ offset: offset + start, mask, value: wordIn(data) & mask });
  }
  return words;
}

const placeOf = ({ offset, mask }: Word): string => `${offset}&${mask}`;
const widthOf = ({ mask }: Word): number => (mask >>> 0).toString(2).replaceAll('0', '').length;

function ordered(rows: readonly TreeRow[]): Pending[] {
  const pending = rows.map((each) => ({ ...each, words: wordsOf(each.row, relevantBits(each.row).equal) }));
  const uses = groupBy(
    pending.flatMap(({ words }) => words),
    placeOf,
  );
  const worth = (word: Word): number => (uses.get(placeOf(word))?.length ?? 0) * widthOf(word);
  for (const { words } of pending) words.sort((a, b) => worth(b) - worth(a));
  return pending;
}

const triplesOf = (words: readonly Word[]): Int32Array =>
  Int32Array.from(words.flatMap(({ offset, mask, value }) => [offset, mask, value]));

function rowSource({ row, words, bit }: Pending, depth: number, rests: Rest[]): string {
  const masks = relevantBits(row);
  const relevant = masks.equal.findLastIndex((mask, i) => mask | masks.different[i]) + 1;
  const [equal, different] = [words.slice(depth), wordsOf(row, masks.different)].map(triplesOf);
  const onWire = row.data.length > relevant ? row.offset + row.data.length : 0;
  const status = row.statusMask === 0 ? undefined : row;
  const tests = relevant > 0 ? [`start + ${row.offset + relevant} <= end`] : [];
  if (equal.length + different.length + onWire > 0 || status)
    tests.push(`passesRest(rests[${rests.push({ equal, different, onWire, status }) - 1}], frame, start)`);
  return `if (${tests.join(' && ') || true}) passed |= ${bit};`;
}

/** The branches are in ascending order of their values. */
function choiceSource(branches: readonly (readonly [value: number, source: string])[]): string {
  if (branches.length <= FEW_VALUES)
    return branches.map(([value, source]) => `if (word === ${value}) { ${source} }`).join(' else ');
  const middle = branches.length >> 1;
  const [low, high] = [branches.slice(0, middle), branches.slice(middle)].map(choiceSource);
  return `if (word < ${branches[middle][0]}) { ${low} } else { ${high} }`;
}

function subtreeSource(rows: readonly Pending[], depth: number, rests: Rest[]): string {
  const goesOn = ({ words }: Pending): boolean => depth < Math.min(words.length, MOST_WORDS_WRITTEN);
  const byPlace = groupBy(rows, (row) => (goesOn(row) ? placeOf(row.words[depth]) : ''));
  return Array.from(byPlace, ([place, group]) => {
    if (place === '') return group.map((row) => rowSource(row, depth, rests)).join('\n');
    const { offset, mask } = group[0].words[depth];
    const branches = [...groupBy(group, ({ words }) => words[depth].value)]
      .sort(([a], [b]) => a - b)
      .map(([value, alike]) => [value, subtreeSource(alike, depth + 1, rests)] as const);
    return `at = start + ${offset};
      word = (at <= lastWord ? view.getInt32(at) : wordAt(frame, at)) & ${mask};
      ${choiceSource(branches)}`;
  }).join('\n');
}

/** Octets past the frame's end may be anything: a row checks the length before it passes. */
function wordAt({ packet }: Frame, at: number): number {
  const { bytes } = packet;
  if (at + 4 <= bytes.length) return packet.view.getInt32(at);
  let word = 0;
  for (let i = 0; at + i < bytes.length; i++) word |= bytes[at + i] << (24 - 8 * i);
  return word;
}

function passesStatus({ status, statusMask, statusNotMask }: FilterRow, actual: number): boolean {
  const differences = (actual ^ status) & statusMask;
  return (differences & ~statusNotMask) === 0 && ((statusMask & statusNotMask) === 0 || differences !== 0);
}

function anyDiffers(words: Int32Array, frame: Frame, start: number): boolean {
  for (let i = 0; i < words.length; i += 3) {
    if ((wordAt(frame, start + words[i]) & words[i + 1]) !== words[i + 2]) return true;
  }
  return false;
}

function passesRest({ equal, different, onWire, status }: Rest, frame: Frame, start: number): boolean {
  if (onWire !== 0 && start + onWire > frame.packet.start + frame.packet.originalLength) return false;
  if (status !== undefined && !passesStatus(status, statusOf(frame))) return false;
  return !anyDiffers(equal, frame, start) && (different.length === 0 || anyDiffers(different, frame, start));
}

/** Gives the bits of the rows that the frame passes. */
export type RowTree = (frame: Frame) => number;

export function treeOf(rows: readonly TreeRow[]): RowTree {
  const byAnchor = groupBy(rows, ({ anchor }) => anchor);
  const rests: Rest[] = [];
  const parts = [...byAnchor].map(
    ([anchor, group], i) => `start = ${anchor ? `anchors[${i}].dataOffset(frame)` : 'packet.start'};
      if (start !== ${ABSENT}) { ${subtreeSource(ordered(group), 0, rests)} }`,
  );
  const source = `'use strict';
    return function matchRows(frame) {
      const { packet, end } = frame;
      const { view } = packet;
      const lastWord = packet.bytes.length - 4;
      let passed = 0, start = 0, at = 0, word = 0;
      ${parts.join('\n')}
      return passed;
    };`;
  const given = { anchors: [...byAnchor.keys()], rests, wordAt, passesRest };
  return new Function(...Object.keys(given), source)(...Object.values(given)) as RowTree;
}
