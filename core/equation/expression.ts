// What an equation says, as it was written. Matchers, filter rows and queries of connections are all made from this.
import type { RE2JS } from 're2js';
import type { FieldSpec, FieldType, Value } from '../decode/fields/catalogue.ts';
import type { Span } from './error.ts';
import { all, any, type Condition, not } from './formula.ts';
import type { Direction } from './headers.ts';

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';

export interface Constant {
  readonly kind: 'constant';
  readonly type: FieldType;
  readonly value: Value;
  /** Of an address: the bits of its prefix. */
  readonly mask?: readonly number[];
}

/** A first octet and one past the last. Below zero they count from the end, which is `Infinity`. */
export type Range = readonly [from: number, to: number];
export type FunctionName = 'len' | 'lower' | 'upper' | 'count' | 'string' | 'abs' | 'min' | 'max';

/** Any number of values, since a frame may have a field several times or not at all. */
export type Operand =
  | Constant
  | ({ readonly type: FieldType } & (
      | { readonly kind: 'field'; readonly spec: FieldSpec; readonly layer?: number }
      | { readonly kind: 'slice'; readonly of: Operand; readonly ranges: readonly Range[] }
      | { readonly kind: 'call'; readonly of: Operand; readonly name: FunctionName }
      | { readonly kind: 'arithmetic'; readonly of: Operand; readonly symbol: string; readonly right: Operand }
    ));

export type Relation =
  | { readonly kind: 'present' }
  | { readonly kind: 'compare'; readonly comparison: Comparison; readonly right: Operand }
  | {
      readonly kind: 'in';
      readonly members: readonly (readonly [low: Constant, high: Constant])[];
      readonly isNegated: boolean;
    }
  | { readonly kind: 'contains'; readonly right: Operand }
  | { readonly kind: 'matches'; readonly pattern: RE2JS; readonly text: string };

/** It holds if one of the values is so related or, with `ofEvery`, if there are some and all are. */
export interface FieldTest {
  readonly left: Operand;
  readonly relation: Relation;
  readonly ofEvery: boolean;
}

export interface Qualifiers {
  readonly protocol?: string;
  readonly direction: Direction;
  /** It was `wlan`, which is `ether` with 802.11's addresses too. */
  readonly isWlan?: boolean;
  readonly kind: 'host' | 'net' | 'port' | 'portrange' | 'proto' | 'protochain';
}

export interface Primitive extends Span {
  readonly kind: 'primitive';
  readonly text: string;
  /** Its meaning for the outermost headers, if they are enough. */
  readonly outer?: Condition;
  /** Its meaning at any layer. */
  readonly test?: FieldTest;
  /** Those that `text` is the value of. */
  readonly qualifiers?: Qualifiers;
  /** It stands for the addresses that the capture gives this name. */
  readonly hostName?: string;
}

export type Expression =
  | Primitive
  | { readonly kind: 'not'; readonly of: Expression }
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Expression[] };

export function conditionOf(expression: Expression, meaningOf: (primitive: Primitive) => Condition): Condition {
  if (expression.kind === 'primitive') return meaningOf(expression);
  if (expression.kind === 'not') return not(conditionOf(expression.of, meaningOf));
  return (expression.kind === 'and' ? all : any)(...expression.parts.map((part) => conditionOf(part, meaningOf)));
}

export function primitivesOf(expression: Expression): Primitive[] {
  if (expression.kind === 'primitive') return [expression];
  return expression.kind === 'not' ? primitivesOf(expression.of) : expression.parts.flatMap(primitivesOf);
}

export function fieldsIn(operand: Operand): FieldSpec[] {
  if (operand.kind === 'constant') return [];
  if (operand.kind === 'field') return [operand.spec];
  return [...fieldsIn(operand.of), ...(operand.kind === 'arithmetic' ? fieldsIn(operand.right) : [])];
}

export const fieldsOf = ({ left, relation }: FieldTest): FieldSpec[] => [
  ...fieldsIn(left),
  ...('right' in relation ? fieldsIn(relation.right) : []),
];

export const isNumeric = (type: FieldType): boolean =>
  type === 'number' || type === 'flag' || type === 'duration' || type === 'time';
