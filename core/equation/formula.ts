import type { Protocol } from '../decode/directory/protocol.ts';
import type { Flow } from '../decode/flows/flow.ts';
import type { Frame } from '../decode/frame.ts';

/** What an offset counts from. `ipv4Payload` is whatever follows an IPv4 header and its options. */
export type Base = 'frame' | 'network' | 'ipv4Payload' | Protocol;

/** One, two or four octets, read big-endian and masked. */
export interface Field {
  readonly base: Base;
  readonly offset: number;
  readonly size: number;
  readonly mask: number;
}

export interface Pattern {
  readonly base: Base;
  readonly offset: number;
  readonly data: readonly number[];
  readonly mask: readonly number[];
}

/** A test of octets is false when the frame lacks them, and so is its negation. */
export type Test =
  | { readonly kind: 'ethernet'; readonly negated: boolean }
  | { readonly kind: 'network'; readonly type: number; readonly negated: boolean }
  | { readonly kind: 'protocol'; readonly protocols: readonly Protocol[]; readonly negated: boolean }
  | { readonly kind: 'length'; readonly atLeast: number; readonly negated: boolean }
  | { readonly kind: 'status'; readonly bit: number; readonly negated: boolean }
  | { readonly kind: 'pattern'; readonly pattern: Pattern; readonly negated: boolean }
  | { readonly kind: 'range'; readonly field: Field; readonly low: number; readonly high: number }
  | { readonly kind: 'computed'; readonly passes: (frame: Frame, flow: Flow) => boolean };

export type Formula = Test | { readonly kind: 'and' | 'or'; readonly parts: readonly Formula[] };

/** A frame that is too short to tell satisfies neither formula, which is why both are kept. */
export interface Condition {
  readonly holds: Formula;
  readonly fails: Formula;
}

function join(kind: 'and' | 'or', formulas: readonly Formula[]): Formula {
  // Not flatMap: a long chain is copied once for each of its links, and concat is far quicker at that.
  const parts = ([] as Formula[]).concat(...formulas.map((each) => (each.kind === kind ? each.parts : each)));
  return parts.length === 1 ? parts[0] : { kind, parts };
}

const holding = (conditions: readonly Condition[]): Formula[] => conditions.map(({ holds }) => holds);
const failing = (conditions: readonly Condition[]): Formula[] => conditions.map(({ fails }) => fails);

export const not = ({ holds, fails }: Condition): Condition => ({ holds: fails, fails: holds });

export const all = (...conditions: Condition[]): Condition => ({
  holds: join('and', holding(conditions)),
  fails: join('or', failing(conditions)),
});

export const any = (...conditions: Condition[]): Condition => not(all(...conditions.map(not)));

export const ALWAYS = all();
export const NEVER = any();

/** Like `all`, for a condition that has a meaning only where its guard holds. */
export const within = (guard: Condition, condition: Condition): Condition => ({
  holds: join('and', [guard.holds, condition.holds]),
  fails: join('or', [guard.fails, join('and', [guard.holds, condition.fails])]),
});

const eitherWay = (test: (negated: boolean) => Test): Condition => ({ holds: test(false), fails: test(true) });

export const ON_ETHERNET = eitherWay((negated) => ({ kind: 'ethernet', negated }));
export const networkIs = (type: number): Condition => eitherWay((negated) => ({ kind: 'network', type, negated }));
export const statusHas = (bit: number): Condition => eitherWay((negated) => ({ kind: 'status', bit, negated }));

export const protocolIn = (protocols: readonly Protocol[]): Condition =>
  eitherWay((negated) => ({ kind: 'protocol', protocols, negated }));

export const matches = (pattern: Pattern): Condition => eitherWay((negated) => ({ kind: 'pattern', pattern, negated }));

export const computed = (passes: (frame: Frame, flow: Flow) => boolean): Condition => ({
  holds: { kind: 'computed', passes },
  fails: { kind: 'computed', passes: (frame, flow) => !passes(frame, flow) },
});

export const LARGEST_NUMBER = 0xffffffff;

export function lengthBetween(low: number, high: number): Condition {
  const atLeast = (atLeast: number): Condition => eitherWay((negated) => ({ kind: 'length', atLeast, negated }));
  return low > high
    ? NEVER
    : all(low > 0 ? atLeast(low) : ALWAYS, high < LARGEST_NUMBER ? not(atLeast(high + 1)) : ALWAYS);
}

export const octetsOf = (value: number, size: number): number[] =>
  Array.from({ length: size }, (_, i) => (value >>> (8 * (size - 1 - i))) & 0xff);

export const fieldAt = (base: Base, offset: number, size: number, mask = 2 ** (8 * size) - 1): Field => ({
  base,
  offset,
  size,
  mask,
});

export function between(field: Field, low: number, high: number): Condition {
  const { base, offset, size, mask } = field;
  if (low === high && low >= 0 && low <= mask && (low & ~mask) === 0) {
    return matches({ base, offset, data: octetsOf(low, size), mask: octetsOf(mask, size) });
  }
  const range = (from: number, to: number): Formula[] =>
    from <= Math.min(to, mask) ? [{ kind: 'range', field, low: from, high: Math.min(to, mask) }] : [];
  return {
    holds: join('or', range(low, high)),
    fails: join('or', low > high ? range(0, mask) : [...range(0, low - 1), ...range(high + 1, mask)]),
  };
}

export const equals = (field: Field, value: number): Condition => between(field, value, value);
