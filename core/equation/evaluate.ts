// Runs a test of fields on the values that a frame has for them.
import type { FieldSpec, Value } from '../decode/fields/catalogue.ts';
import { Found } from '../decode/fields/cursor.ts';
import { octetsText } from '../decode/fields/spelling.ts';
import type { Comparison, Constant, FieldTest, Operand, Range, Relation } from './expression.ts';

/** Where each frame leaves the values of a field. */
export type Places = (spec: FieldSpec) => readonly Found[];
type Values = () => readonly Found[];

const bufferOf = (value: Value): Buffer => {
  if (Buffer.isBuffer(value)) return value;
  return typeof value === 'number' ? Buffer.of(value) : Buffer.from(value.buffer, value.byteOffset, value.length);
};

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '&': (a, b) => (a & b) >>> 0,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  min: Math.min,
  max: Math.max,
};

/** Each takes the sign of the difference. */
const HOLDS: Readonly<Record<Comparison, (order: number) => boolean>> = {
  '==': (order) => order === 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

function orderOf(a: Value, b: Value, mask?: readonly number[]): number {
  if (typeof a === 'number' || typeof b === 'number') return Number(a) - Number(b);
  if (mask && a.length !== b.length) return NaN;
  for (let i = 0; i < a.length && i < b.length; i++) {
    const difference = mask ? (a[i] & mask[i]) - (b[i] & mask[i]) : a[i] - b[i];
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

function some(places: readonly Found[], test: (value: Value) => boolean): boolean {
  for (const { count, values } of places) for (let i = 0; i < count; i++) if (test(values[i])) return true;
  return false;
}

/** `derive` hands on any number of values for each that it gets. */
function derived(values: Values, derive: (value: Value, give: (result: Value) => void) => void): Values {
  const found = new Found();
  const results = [found];
  const give = (result: Value): void => void (found.values[found.count++] = result);
  const visit = (value: Value): boolean => (derive(value, give), false);
  return () => {
    found.count = 0;
    some(values(), visit);
    return results;
  };
}

/** Nothing if a range lies outside. */
function sliced(bytes: Buffer, ranges: readonly Range[]): Uint8Array | undefined {
  const parts: Buffer[] = [];
  for (const [from, to] of ranges) {
    const start = from < 0 ? bytes.length + from : from;
    const end = to === Infinity ? bytes.length : to < 0 ? bytes.length + to : to;
    if (start < 0 || end > bytes.length || start >= end) return undefined;
    parts.push(bytes.subarray(start, end));
  }
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

const shifted = (bytes: Uint8Array, first: number, by: number): Uint8Array =>
  bytes.map((octet) => (octet >= first && octet < first + 26 ? octet + by : octet));

function called({ name, of }: Operand & { kind: 'call' }, values: Values): Values {
  if (name === 'count')
    return derived(constant(0), (_, give) => give(values().reduce((sum, { count }) => sum + count, 0)));
  if (name === 'abs') return derived(values, (value, give) => give(Math.abs(Number(value))));
  if (name === 'min' || name === 'max') {
    return derived(constant(0), (_, give) => {
      const numbers = values().flatMap(({ count, values }) => values.slice(0, count).map(Number));
      if (numbers.length > 0) give(numbers.reduce((a, b) => Math[name](a, b)));
    });
  }
  const size = of.kind === 'field' ? of.spec.size : 0;
  return derived(values, (value, give) => {
    if (typeof value === 'number') give(name === 'len' ? size : Buffer.from(String(value)));
    else if (name === 'len') give(value.length);
    else if (name === 'string')
      give(of.kind === 'field' && of.type !== 'text' ? Buffer.from(octetsText(of.spec, value)) : value);
    else give(name === 'lower' ? shifted(value, 0x41, 32) : shifted(value, 0x61, -32));
  });
}

function constant(value: Value): Values {
  const places = [Object.assign(new Found(), { count: 1, values: [value] })];
  return () => places;
}

function valuesOf(operand: Operand, placesOf: Places): Values {
  switch (operand.kind) {
    case 'constant':
      return constant(operand.value);
    case 'field': {
      const { layer } = operand;
      const places = placesOf(operand.spec);
      if (layer === undefined) return () => places;
      return derived(constant(0), (_, give) => {
        for (const { count, values } of places)
          if (Math.abs(layer) <= count) give(values[layer < 0 ? count + layer : layer - 1]);
      });
    }
    case 'slice':
      return derived(valuesOf(operand.of, placesOf), (value, give) => {
        const bytes = sliced(bufferOf(value), operand.ranges);
        if (bytes) give(bytes);
      });
    case 'call':
      return called(operand, valuesOf(operand.of, placesOf));
    case 'arithmetic': {
      const [operate, rights] = [ARITHMETIC[operand.symbol], valuesOf(operand.right, placesOf)];
      const combine = (a: Value, b: Value): Value => {
        if (typeof a !== 'number') return a.subarray(0, bufferOf(b).length).map((octet, i) => octet & bufferOf(b)[i]);
        return operand.type === 'number' ? Math.trunc(operate(a, Number(b))) : operate(a, Number(b));
      };
      // Pairs would multiply with every operator, so only a field's first value is taken on the right.
      return derived(valuesOf(operand.of, placesOf), (a, give) => {
        some(rights(), (b) => {
          const result = combine(a, b);
          if (typeof result !== 'number' || Number.isFinite(result)) give(result);
          return true;
        });
      });
    }
  }
}

const isWithin = (value: Value, [low, high]: readonly [Constant, Constant]): boolean =>
  orderOf(value, low.value, low.mask) >= 0 && orderOf(value, high.value, high.mask) <= 0;

function testOf(relation: Relation, { left, ofEvery }: FieldTest, placesOf: Places): (value: Value) => boolean {
  if (relation.kind === 'present') {
    return left.kind === 'arithmetic'
      ? (value): boolean => (typeof value === 'number' ? value !== 0 : value.some(Boolean))
      : (): boolean => true;
  }
  if (relation.kind === 'in')
    return (value) => relation.members.some((member) => isWithin(value, member)) !== relation.isNegated;
  if (relation.kind === 'matches') return (value) => relation.pattern.test(bufferOf(value).toString('latin1'));
  const { right } = relation;
  const mask = right.kind === 'constant' ? right.mask : undefined;
  const holds = relation.kind === 'compare' && HOLDS[relation.comparison];
  const relates = (a: Value, b: Value): boolean =>
    holds ? holds(orderOf(a, b, mask)) : bufferOf(a).includes(bufferOf(b));
  if (right.kind === 'constant') return (value) => relates(value, right.value);
  const rights = valuesOf(right, placesOf);
  return (a) => some(rights(), (b) => relates(a, b)) && !(ofEvery && some(rights(), (b) => !relates(a, b)));
}

/** The result says whether the present frame passes. */
export function evaluator(test: FieldTest, placesOf: Places): () => boolean {
  const values = valuesOf(test.left, placesOf);
  const passes = testOf(test.relation, test, placesOf);
  if (!test.ofEvery) return () => some(values(), passes);
  const fails = (value: Value): boolean => !passes(value);
  return () => {
    const places = values();
    return places.some(({ count }) => count > 0) && !some(places, fails);
  };
}
