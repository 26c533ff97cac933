import CircleDot from '@lucide/svelte/icons/circle-dot';
import ListTree from '@lucide/svelte/icons/list-tree';
import { current } from './state/current.svelte.ts';
import { href } from './state/route.svelte.ts';
import type { MenuItem } from './types.ts';

/** Untagged and priority-tagged frames count in VLAN 1. */
export const vlanEquation = (vlan: number): string => (vlan === 1 ? '(not vlan or vlan 0 or vlan 1)' : `vlan ${vlan}`);

function withinScope(equation: string): string {
  const vlan = current.sourceInfo?.vlan;
  if (vlan === undefined || /\bvlan\b/.test(equation)) return equation;
  return `${vlanEquation(vlan)} and ${/\bor\b|\|\|/.test(equation) ? `(${equation})` : equation}`;
}

/** "Show packets" and "Capture this" for an equation, kept to the VLAN that the dashboards are narrowed to. */
export function trafficActions(equation: string): MenuItem[] {
  const scoped = withinScope(equation);
  return [
    { label: 'Show packets', icon: ListTree, href: href('packets', { filter: scoped }) },
    { label: 'Capture this', icon: CircleDot, href: href('captures', { equation: scoped }) },
  ];
}
