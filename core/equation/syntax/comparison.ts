import type { Comparison } from '../expression.ts';
import { type Condition, LARGEST_NUMBER, not } from '../formula.ts';
import type { Scanner } from './scanner.ts';

export const COMPARISON = /==?|!=|<=?|>=?|(eq|ne|lt|le|gt|ge)\b/iy;

const SPELLINGS: Readonly<Record<string, Comparison>> = {
  '=': '==',
  eq: '==',
  ne: '!=',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
};

export function parseComparison(scanner: Scanner, example: string): Comparison {
  const text = scanner.expect(COMPARISON, 'a comparison', `Compare it with a value, as in ${example}`).text;
  return SPELLINGS[text.toLowerCase()] ?? (text as Comparison);
}

/** The comparison that says the same with its sides swapped. */
export const mirrored = (comparison: Comparison): Comparison =>
  comparison.replace(/[<>]/, (sign) => (sign === '<' ? '>' : '<')) as Comparison;

/** The values that compare so with `value`; for `!=`, those that don't. */
export function boundsOf(comparison: Comparison, value: number): [low: number, high: number] {
  if (comparison[0] === '<') return [0, comparison === '<' ? value - 1 : value];
  if (comparison[0] === '>') return [comparison === '>' ? value + 1 : value, LARGEST_NUMBER];
  return [value, value];
}

export const invertedFor = (comparison: Comparison, condition: Condition): Condition =>
  comparison === '!=' ? not(condition) : condition;
