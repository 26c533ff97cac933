import { columnIs, type Condition } from '../../../analysis/connections/condition.ts';
import { GROUPINGS, type Grouping, type Narrowing } from './groupings.ts';

const NUMERIC: readonly Grouping[] = ['network', 'vlan', 'dscp'];

const chipsOf = (narrowing: Narrowing): [Grouping, string][] => Object.entries(narrowing) as [Grouping, string][];

function groupCondition([by, key]: [Grouping, string]): Condition {
  if (by === 'host') return { kind: 'any', of: [columnIs('client', key), columnIs('server', key)] };
  if (by === 'conversation') {
    const [client, server = ''] = key.split(' ');
    return { kind: 'all', of: [columnIs('client', client), columnIs('server', server)] };
  }
  return columnIs(GROUPINGS[by].columns[0], key === '' ? null : NUMERIC.includes(by) ? Number(key) : key);
}

export const conditionsOf = (narrowing: Narrowing): Condition[] => chipsOf(narrowing).map(groupCondition);

/** Untagged frames count in VLAN 1. */
export const inVlan = (vlan: number): Condition => ({
  kind: 'any',
  of: [columnIs('vlan', vlan), ...(vlan === 1 ? [columnIs('vlan', null)] : [])],
});

const addressEquation = (address: string): string => `${address.includes(':') ? 'ipv6' : 'ip'}.addr == ${address}`;

function groupEquation([by, key]: [Grouping, string]): string {
  switch (by) {
    case 'host':
    case 'conversation':
      return key.split(' ').map(addressEquation).join(' and ');
    case 'vlan':
      return key === '' ? '(not vlan or vlan 0)' : `vlan ${key}`;
    case 'dscp':
      return `(ip.dsfield.dscp == ${key} or ipv6.tclass.dscp == ${key})`;
    default: {
      const [field] = GROUPINGS[by].columns;
      // Alone, `domain` is the directory's other name for DNS.
      if (key === '') return `not ${field === 'domain' ? 'site' : field}`;
      return `${field} == ${by === 'network' ? key : `"${key.replace(/["\\]/g, '\\$&')}"`}`;
    }
  }
}

/** The equation for the packets of what a list is narrowed to. */
export const equationOf = (narrowing: Narrowing, filter: string): string =>
  [...chipsOf(narrowing).map(groupEquation), ...(filter ? [`(${filter})`] : [])].join(' and ');
