import type { DataSource } from '../sources/data-source.ts';
import { VLAN_IF_INDEX } from '../sources/sources.ts';

/** Where a transaction was seen. */
export interface Place {
  readonly source: number;
  readonly vlan: number;
}

/**
 * The places that a data source covers; 0 stands for any. Only captured sources are tracked, and a VLAN picks its
 * transactions out of theirs, so that none is counted twice.
 */
export type Scope = Place;

export const EVERYWHERE: Scope = { source: 0, vlan: 0 };

export const scopeOf = ({ kind, ifIndex }: DataSource): Scope =>
  kind === 'vlan' ? { source: 0, vlan: ifIndex - VLAN_IF_INDEX } : { source: ifIndex, vlan: 0 };

export const isWithin = (scope: Scope, place: Place): boolean =>
  (scope.source === 0 || scope.source === place.source) && (scope.vlan === 0 || scope.vlan === place.vlan);
