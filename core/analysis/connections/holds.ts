import ipaddr from 'ipaddr.js';
import { UserError } from '../../base/errors.ts';
import { compilePattern } from '../../base/text/patterns.ts';
import type { Places } from '../places/places.ts';
import { type Column, COLUMNS, type Value } from './columns.ts';
import type { Condition } from './condition.ts';
import type { Connection } from './connection.ts';

type Test = (connection: Connection) => boolean;

type OfValue = Exclude<Condition, { kind: 'all' | 'any' | 'not' }>;

const COMPARISONS = {
  '==': (a, b) => a === b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
} satisfies Record<string, (a: NonNullable<Value>, b: string | number) => boolean>;

function valueTest(condition: OfValue): (value: NonNullable<Value>) => boolean {
  switch (condition.kind) {
    case 'known':
      return () => true;
    case 'compare':
      return (value) => COMPARISONS[condition.operator](value, condition.value);
    case 'contains':
      return (value) => String(value).includes(condition.text);
    case 'matches': {
      const pattern = compilePattern(condition.text);
      return (value) => pattern.matcher(String(value)).find();
    }
    case 'subnet': {
      const network = ipaddr.parse(condition.address);
      return (value) => {
        const address = ipaddr.parse(String(value));
        return address.kind() === network.kind() && address.match(network, condition.bits);
      };
    }
  }
}

/** Times compare as milliseconds since 1970, as they do in the history. */
function readerOf(column: string, places: Places): (connection: Connection) => Value {
  if (column === 'start' || column === 'end') return (connection) => connection[column];
  if (!Object.hasOwn(COLUMNS, column)) throw new UserError(`A connection has no ${column}.`);
  return (connection) => COLUMNS[column as Column](connection, places);
}

/** Tries a condition on connections in memory. */
export function testOf(condition: Condition, places: Places): Test {
  switch (condition.kind) {
    case 'all':
    case 'any': {
      const tests = condition.of.map((part) => testOf(part, places));
      const method = condition.kind === 'all' ? 'every' : 'some';
      return (connection) => tests[method]((test) => test(connection));
    }
    case 'not': {
      const test = testOf(condition.of, places);
      return (connection) => !test(connection);
    }
    default: {
      const [read, test] = [readerOf(condition.column, places), valueTest(condition)];
      return (connection) => {
        const value = read(connection);
        return value !== null && test(value);
      };
    }
  }
}
