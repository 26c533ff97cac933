// Many filter rows as one tree of word tests: rows that read the same word share the read, and its value picks the
// few that are still in the running.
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

const Kind = { fewValues: 0, manyValues: 1, anchor: 2, row: 3, end: 4 } as const;
const FEW_VALUES = 3;
const NO_NUMBERS = new Int32Array(0);

/** All nodes have one shape, so the loop over them stays monomorphic. A subtree ends by going to its parent's `next`. */
class Node {
  kind: number = Kind.end;
  next: Node = this;
  offset = 0;
  mask = 0;
  /** In place of `values` and `branches` where there are few, since a field is read faster than an element. */
  value0 = 0;
  value1 = 0;
  value2 = 0;
  branch0: Node = this;
  branch1: Node = this;
  branch2: Node = this;
  branches: Node[] = [];
  anchor: Protocol | undefined = undefined;
  /** The word's value for each branch, ascending; for a row, the offset, mask and value of each word under its not-mask. */
  values = NO_NUMBERS;
  bit = 0;
  /** The row needs this many octets captured, and `onWire` in the frame as it was sent. */
  captured = 0;
  onWire = 0;
  status: FilterRow | undefined = undefined;
}

const END = new Node();
const node = (details: Partial<Node>): Node => Object.assign(new Node(), details);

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

function rowNode({ row, bit }: TreeRow, next: Node): Node {
  const { equal, different } = relevantBits(row);
  const relevant = equal.findLastIndex((mask, i) => mask | different[i]) + 1;
  return node({
    kind: Kind.row,
    next,
    bit,
    values: Int32Array.from(wordsOf(row, different).flatMap(({ offset, mask, value }) => [offset, mask, value])),
    captured: relevant > 0 ? row.offset + relevant : 0,
    onWire: row.data.length > relevant ? row.offset + row.data.length : 0,
    status: row.statusMask === 0 ? undefined : row,
  });
}

function wordNode({ offset, mask }: Word, values: number[], branches: Node[], next: Node): Node {
  if (values.length > FEW_VALUES) {
    return node({ kind: Kind.manyValues, next, offset, mask, branches, values: Int32Array.from(values) });
  }
  const [value0, value1 = value0, value2 = value0] = values;
  const [branch0, branch1 = branch0, branch2 = branch0] = branches;
  return node({ kind: Kind.fewValues, next, offset, mask, value0, value1, value2, branch0, branch1, branch2 });
}

function subtree(rows: readonly Pending[], depth: number, after: Node): Node {
  let next = after;
  for (const [place, group] of groupBy(rows, ({ words }) => (depth < words.length ? placeOf(words[depth]) : ''))) {
    if (place === '') {
      next = group.reduce((rest, row) => rowNode(row, rest), next);
      continue;
    }
    const byValue = [...groupBy(group, ({ words }) => words[depth].value)].sort(([a], [b]) => a - b);
    const branches = byValue.map(([, alike]) => subtree(alike, depth + 1, next));
    const values = byValue.map(([value]) => value);
    next = wordNode(group[0].words[depth], values, branches, next);
  }
  return next;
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

function passesRest({ captured, onWire, status, values }: Node, frame: Frame, start: number): boolean {
  if (captured !== 0 && start + captured > frame.end) return false;
  if (onWire !== 0 && start + onWire > frame.packet.start + frame.packet.originalLength) return false;
  if (status !== undefined && !passesStatus(status, statusOf(frame))) return false;
  for (let i = 0; i < values.length; i += 3) {
    if ((wordAt(frame, start + values[i]) & values[i + 1]) !== values[i + 2]) return true;
  }
  return values.length === 0;
}

function branchFor({ values, branches, next }: Node, word: number): Node {
  let low = 0;
  for (let high = values.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (values[middle] < word) low = middle + 1;
    else high = middle;
  }
  return values[low] === word ? branches[low] : next;
}

export class RowTree {
  private readonly root: Node;

  constructor(rows: readonly TreeRow[]) {
    this.root = [...groupBy(rows, ({ anchor }) => anchor)].reduce(
      (next, [anchor, group]) => node({ kind: Kind.anchor, next, anchor, branch0: subtree(ordered(group), 0, next) }),
      END,
    );
  }

  /** The bits of the rows that the frame passes. */
  match(frame: Frame): number {
    const { view, bytes } = frame.packet;
    const lastWord = bytes.length - 4;
    let passed = 0;
    let start = 0;
    let at = this.root;
    while (at !== END) {
      if (at.kind === Kind.fewValues) {
        const place = start + at.offset;
        const word = (place <= lastWord ? view.getInt32(place) : wordAt(frame, place)) & at.mask;
        if (word === at.value0) at = at.branch0;
        else if (word === at.value1) at = at.branch1;
        else at = word === at.value2 ? at.branch2 : at.next;
      } else if (at.kind === Kind.anchor) {
        start = at.anchor === undefined ? frame.packet.start : at.anchor.dataOffset(frame);
        at = start === ABSENT ? at.next : at.branch0;
      } else if (at.kind === Kind.row) {
        if (passesRest(at, frame, start)) passed |= at.bit;
        at = at.next;
      } else at = branchFor(at, wordAt(frame, start + at.offset) & at.mask);
    }
    return passed;
  }
}
