import BellPlus from '@lucide/svelte/icons/bell-plus';
import CircleDot from '@lucide/svelte/icons/circle-dot';
import ListTree from '@lucide/svelte/icons/list-tree';
import { vlanEquation, type Subject } from '../../core/base/text/watched.ts';
import { showPackets } from './show-packets.ts';
import { current } from './state/current.svelte.ts';
import { href } from './state/route.svelte.ts';
import type { MenuItem, TrafficSubject } from './types.ts';

function withinScope(equation: string): string {
  const vlan = current.sourceInfo?.vlan;
  if (vlan === undefined || /\bvlan\b/.test(equation)) return equation;
  return `${vlanEquation(vlan)} and ${/\bor\b|\|\|/.test(equation) ? `(${equation})` : equation}`;
}

const packetActions = (equation: string, span: TrafficSubject['span']): MenuItem[] => [
  {
    label: 'Show packets',
    icon: ListTree,
    ...(span ? { run: () => showPackets({ ...span, equation }) } : { href: href('packets', { filter: equation }) }),
  },
  { label: 'Keep these packets', icon: CircleDot, href: href('captures', { equation }) },
];

/** What can be done with some traffic, within the VLAN that the pages are narrowed to. */
export function trafficActions(
  equation: string | undefined,
  subject?: Subject,
  span?: TrafficSubject['span'],
): MenuItem[] {
  const { kind, value } = subject ?? { kind: 'equation', value: equation };
  const alarm = { label: 'Alarm on this…', icon: BellPlus, href: href('alarms', { watch: kind, value }) };
  return [
    ...(equation === undefined ? [] : packetActions(withinScope(equation), span)),
    ...(value && !current.isHistory ? [alarm] : []),
  ];
}
