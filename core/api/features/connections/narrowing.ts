import { columnIs, type Condition } from '../../../analysis/connections/condition.ts';
import { GROUPINGS, type Grouping, type Narrowing } from './groupings.ts';

const NUMERIC: readonly Grouping[] = ['network', 'vlan', 'dscp'];

/** A column, and its value or null where that is not known. */
type Test = readonly [column: string, value: string | number | null];

/** What it takes to be in a group. The condition for connections and the equation for packets both follow from it. */
interface Membership {
  readonly kind: 'all' | 'any';
  readonly tests: readonly Test[];
}

function membershipOf([by, key]: [Grouping, string]): Membership {
  const { columns, keyed } = GROUPINGS[by];
  const test = (column: string, text = ''): Test => [column, text === '' ? null : NUMERIC.includes(by) ? +text : text];
  if (by === 'host') return { kind: 'any', tests: [test('client', key), test('server', key)] };
  const values = keyed > 1 ? key.split(' ') : [key];
  return { kind: 'all', tests: columns.slice(0, keyed).map((column, at) => test(column, values[at])) };
}

const membershipsOf = (narrowing: Narrowing): Membership[] =>
  (Object.entries(narrowing) as [Grouping, string][]).map(membershipOf);

export const conditionsOf = (narrowing: Narrowing): Condition[] =>
  membershipsOf(narrowing).map(({ kind, tests }) => ({ kind, of: tests.map((test) => columnIs(...test)) }));

/** Untagged frames count in VLAN 1. */
export const inVlan = (vlan: number): Condition => ({
  kind: 'any',
  of: [columnIs('vlan', vlan), ...(vlan === 1 ? [columnIs('vlan', null)] : [])],
});

const WITHOUT_IP = '(not ip and not ipv6)';

/** A packet goes either way, so both ends have the same test. */
function testEquation([column, value]: Test): string {
  switch (column) {
    case 'client':
    case 'server':
      return value === null ? WITHOUT_IP : `${String(value).includes(':') ? 'ipv6' : 'ip'}.addr == ${value}`;
    case 'vlan':
      return value === null ? '(not vlan or vlan 0)' : `vlan ${value}`;
    case 'dscp':
      return value === null ? WITHOUT_IP : `(ip.dsfield.dscp == ${value} or ipv6.tclass.dscp == ${value})`;
    default:
      // Alone, `domain` is the directory's other name for DNS.
      if (value === null) return `not ${column === 'domain' ? 'site' : column}`;
      return `${column} == ${typeof value === 'number' ? value : `"${value.replace(/["\\]/g, '\\$&')}"`}`;
  }
}

/** The equation for the packets of what a list is narrowed to. */
export function equationOf(narrowing: Narrowing, filter: string): string {
  const tests = new Set(membershipsOf(narrowing).flatMap(({ tests }) => tests.map(testEquation)));
  return [...tests, ...(filter ? [`(${filter})`] : [])].join(' and ');
}
