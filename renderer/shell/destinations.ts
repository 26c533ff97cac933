// What Ctrl+K can reach.
import AppWindow from '@lucide/svelte/icons/app-window';
import BellPlus from '@lucide/svelte/icons/bell-plus';
import File from '@lucide/svelte/icons/file';
import FlaskConical from '@lucide/svelte/icons/flask-conical';
import FolderOpen from '@lucide/svelte/icons/folder-open';
import Globe from '@lucide/svelte/icons/globe';
import Keyboard from '@lucide/svelte/icons/keyboard';
import Play from '@lucide/svelte/icons/play';
import Server from '@lucide/svelte/icons/server';
import SunMoon from '@lucide/svelte/icons/sun-moon';
import X from '@lucide/svelte/icons/x';
import { hostHref } from '../lib/addresses.ts';
import { call } from '../lib/call.ts';
import { current } from '../lib/state/current.svelte.ts';
import { period } from '../lib/state/period.svelte.ts';
import { href } from '../lib/state/route.svelte.ts';
import { closeSession, openPickedFile, openSample, showSession } from '../lib/state/sessions.svelte.ts';
import { theme } from '../lib/state/theme.svelte.ts';
import type { MenuItem } from '../lib/types.ts';
import { PLACES } from './navigation.ts';
import { overlay } from './overlay.svelte.ts';

const MOST_OF_A_KIND = 5;

export interface Destination extends MenuItem {
  readonly kind: string;
  readonly detail?: string;
  /** What else people might look for it by. */
  readonly words?: string;
}

const WORDS: Readonly<Record<string, string>> = {
  overview: 'dashboard home',
  traffic: 'connections sites programs countries bandwidth talkers',
  devices: 'mac addresses vendors',
  problems: 'findings slow loss errors',
  applications: 'latency slow transactions applications',
  packets: 'frames decode hex',
  captures: 'captures keep equations filters',
  alarms: 'alerts thresholds',
  events: 'log',
  probe: 'snmp sharing traps community',
  interfaces: 'ports mirror copy',
  history: 'history sizes errors utilization',
  hosts: 'conversations matrix heat map top n reports',
  qos: 'dscp',
  thresholds: 'tca thresholds',
};

const pages = (): Destination[] =>
  PLACES.flatMap((place) =>
    place
      .filter(({ sessionless }) => current.info ?? sessionless)
      .map(({ id, title, icon }) => ({
        kind: 'Page',
        label: title,
        detail: id === place[0].id ? undefined : place[0].title,
        words: WORDS[id],
        icon,
        href: href(id),
      })),
  );

function actions(): Destination[] {
  const { info, sessions } = current;
  const other = theme.shown === 'dark' ? 'light' : 'dark';
  const items: (Omit<Destination, 'kind'> | undefined)[] = [
    { label: 'Start a capture', words: 'new live interface', icon: Play, href: href('start') },
    { label: 'Open a file', words: 'pcap', icon: FolderOpen, run: openPickedFile },
    { label: 'Try the sample', icon: FlaskConical, run: openSample },
    info && {
      label: 'New alarm',
      words: 'bandwidth threshold alert',
      icon: BellPlus,
      href: href('alarms', { watch: 'link' }),
    },
    ...sessions.map(({ id, name }) =>
      id === info?.id ? undefined : { label: `Switch to ${name}`, icon: File, run: () => showSession(id) },
    ),
    info?.closable ? { label: `Close ${info.name}`, icon: X, run: () => closeSession(info.id) } : undefined,
    { label: `Use the ${other} theme`, icon: SunMoon, run: () => (theme.choice.value = other) },
    { label: 'Show the keys', words: 'keyboard shortcuts help', icon: Keyboard, run: () => (overlay.shown = 'keys') },
  ];
  return items.flatMap((item) => (item ? { ...item, kind: 'Action' } : []));
}

/** Pages and actions that hold all the words. Those that have them in their own name come first. */
export function fixedDestinations(search: string): Destination[] {
  const holds = (text: string): boolean =>
    search
      .toLowerCase()
      .split(/\s+/)
      .every((word) => text.toLowerCase().includes(word));
  return [...pages(), ...actions()]
    .filter(({ label, words = '' }) => holds(`${label} ${words}`))
    .sort((a, b) => Number(holds(b.label)) - Number(holds(a.label)));
}

async function hosts(layer: 'ip' | 'mac', search: string): Promise<Destination[]> {
  const query = { search, sort: 'octets', descending: true, limit: MOST_OF_A_KIND };
  const { rows } = await call('traffic.hosts', { ...current.scope, layer, query });
  return rows.map(({ address, name, vendor }) => ({
    kind: layer === 'ip' ? 'Host' : 'Device',
    label: name || address,
    detail: [name && address, vendor].filter(Boolean).join(' · '),
    icon: Server,
    href: layer === 'ip' ? href('traffic', { host: address }) : hostHref(address),
  }));
}

async function groups(by: 'site' | 'program', search: string): Promise<Destination[]> {
  const query = { search, sort: 'octets', descending: true, limit: MOST_OF_A_KIND };
  const { rows } = await call('connections.groups', { ...current.scope, range: period.range, by, query });
  const [kind, icon] = by === 'site' ? ['Site', Globe] : ['Program', AppWindow];
  return rows.flatMap(({ key, label }) =>
    key === '' ? [] : { kind, icon, label, href: href('traffic', { [by]: key }) },
  );
}

/** The busiest of each kind. A kind that isn't being counted has none. */
export async function seenDestinations(search: string): Promise<Destination[]> {
  if (!current.info || search === '') return [];
  const answers = await Promise.allSettled([
    groups('site', search),
    groups('program', search),
    hosts('ip', search),
    hosts('mac', search),
  ]);
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
}
