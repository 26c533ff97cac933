import type { Row } from './types.ts';

/** What a row asks of one bit. Of the bits marked `≠`, at least one must differ from its digit. */
export const DEMANDS = ['·', '0', '1', '≠0', '≠1'] as const;
export type Demand = (typeof DEMANDS)[number];

export const MEANINGS: Record<Demand, string> = {
  '·': 'any',
  '0': 'must be 0',
  '1': 'must be 1',
  '≠0': 'differs from 0',
  '≠1': 'differs from 1',
};

export const OCTETS_PER_LINE = 4;
const ALWAYS_SHOWN = 24;

type Masks = readonly [data: number, mask: number, notMask: number];

export function demandIn([data, mask, notMask]: Masks, bit: number): Demand {
  if (!(mask & bit)) return '·';
  return `${notMask & bit ? '≠' : ''}${data & bit ? '1' : '0'}`;
}

function withDemand([data, mask, notMask]: Masks, bit: number, demand: Demand): Masks {
  const put = (bits: number, on: boolean): number => (on ? bits | bit : bits & ~bit);
  return [put(data, demand.endsWith('1')), put(mask, demand !== '·'), put(notMask, demand.startsWith('≠'))];
}

/** A mask that is shorter than the data goes on with ones, and a not-mask with zeros. */
export function octetAt(row: Row, offset: number): Masks {
  const i = offset - row.offset;
  return i in row.data ? [row.data[i], row.mask[i] ?? 0xff, row.notMask[i] ?? 0] : [0, 0, 0];
}

export const statusOf = (row: Row): Masks => [row.status, row.statusMask, row.statusNotMask];

export function withStatusBit(row: Row, bit: number, demand: Demand): Row {
  const [status, statusMask, statusNotMask] = withDemand(statusOf(row), bit, demand);
  return { ...row, status, statusMask, statusNotMask };
}

/** The data is cut to the octets that are tested, unless it ends in a blank one, which asks for a least length. */
export function withBit(row: Row, offset: number, bit: number, demand: Demand): Row {
  const at = (position: number): Masks =>
    position === offset ? withDemand(octetAt(row, position), bit, demand) : octetAt(row, position);
  const last = row.offset + row.data.length - 1;
  const asksLength = row.data.length > 0 && octetAt(row, last)[1] === 0;
  const kept = [offset, ...row.data.map((_, i) => row.offset + i)].filter(
    (position) => at(position)[1] !== 0 || (asksLength && position === last),
  );
  const first = kept.length > 0 ? Math.min(...kept) : 0;
  const octets = Array.from({ length: Math.max(-1, ...kept) + 1 - first }, (_, i) => at(first + i));
  const [data, mask, notMask] = [0, 1, 2].map((part) => octets.map((masks) => masks[part]));
  return { ...row, offset: first, data, mask, notMask };
}

/** The first offset of each line to draw: the header's start, every line that is tested, and one to go on with. */
export function linesOf(row: Row): number[] {
  const end = Math.max(ALWAYS_SHOWN, row.offset + row.data.length + OCTETS_PER_LINE);
  const starts = Array.from({ length: Math.ceil(end / OCTETS_PER_LINE) }, (_, line) => line * OCTETS_PER_LINE);
  const isTested = (start: number): boolean => [0, 1, 2, 3].some((i) => octetAt(row, start + i)[1] !== 0);
  return starts.filter((start) => start < ALWAYS_SHOWN || start >= end - 2 * OCTETS_PER_LINE || isTested(start));
}
