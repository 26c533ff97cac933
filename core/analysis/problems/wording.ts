import { formatCount, plural } from '../../base/text/units.ts';
import { type Case, type Evidence, ranked } from './evidence.ts';
import type { Kind } from './finding.ts';
import type { Sums, Symptom } from './symptom.ts';

/** An equation names no more hosts than this. */
const MOST_IN_EQUATION = 12;

/** What a rule says of a case. */
export interface Conclusion {
  readonly kind: Kind;
  readonly of: Case;
  readonly title: string;
  readonly evidence: string;
  readonly advice: string;
  readonly equation: string;
  readonly chart: readonly [label: string, sum: keyof Sums];
  readonly hasConnections?: false;
  /** Where it cost more than its symptoms show. */
  readonly seconds?: number;
  readonly clients?: number;
}

export type Rule = (evidence: Evidence) => Conclusion[];

export const percent = (share: number): string =>
  `${Number((100 * Math.min(1, share)).toPrecision(share < 0.995 ? 2 : 3))}%`;

/** As in `3 of 10 requests`, or `all 10 requests`. */
export const partOf = ({ count, total }: Case, one: string): string =>
  count < total ? `${formatCount(count)} of ${plural(total, one)}` : `${count > 2 ? 'all ' : ''}${plural(count, one)}`;

export function listOf(items: readonly string[], most = 2): string {
  const shown =
    items.length > most + 1 ? [...items.slice(0, most), `${formatCount(items.length - most)} others`] : items;
  return shown.length < 2 ? shown.join() : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** By name where they have one, the commonest first. */
export function serversOf({ symptoms }: Pick<Case, 'symptoms'>): string[] {
  const names = new Map(symptoms.flatMap(({ server, name }) => (name ? [[server, name]] : [])));
  return [...new Set(ranked(symptoms, 'server').map((server) => names.get(server) ?? server))];
}

export const serverOf = (found: Case): string => listOf(serversOf(found)) || 'one of many hosts';

export function clientsOf({ symptoms }: Case): string {
  const clients = ranked(symptoms, 'client');
  return clients.length === 1 ? clients[0] : clients.length === 0 ? 'many clients' : plural(clients.length, 'client');
}

export function portsOf({ symptoms }: Case): string {
  const ports = ranked(symptoms, 'port');
  // Those of a crowded second are not all kept.
  const more = symptoms.some(({ port }) => port === 0) ? 'more than ' : '';
  if (ports.length === 0) return 'many ports';
  return ports.length > 3 || more
    ? more + plural(ports.length, 'port')
    : `port${ports.length > 1 ? 's' : ''} ${listOf(ports.map(String))}`;
}

/** As in `, such as /login`. */
export function suchAs({ symptoms }: Case): string {
  const [example] = ranked(symptoms, 'example');
  return example ? `, such as ${example}` : '';
}

export const allOf = (...tests: string[]): string => tests.filter(Boolean).join(' and ');

/** Empty, so true of all, where there are too many to name. */
export const anyOf = (tests: readonly string[]): string =>
  tests.length > MOST_IN_EQUATION ? '' : tests.length > 1 ? `(${tests.join(' or ')})` : tests.join();

export const hostIs = (address: string): string => `${address.includes(':') ? 'ipv6' : 'ip'}.addr == ${address}`;
export const hostsIn = (symptoms: readonly Symptom[], end: 'server' | 'client'): string =>
  anyOf(ranked(symptoms, end).map(hostIs));

/** The packets between the case's clients and its servers' ports. */
export function packetsOf({ symptoms }: Case, transport: 'tcp' | 'udp' = 'tcp'): string {
  const [servers, clients] = [hostsIn(symptoms, 'server'), hostsIn(symptoms, 'client')];
  const ports = anyOf(ranked(symptoms, 'port').map((port) => `${transport}.port == ${port}`));
  const namesClients = !servers || ranked(symptoms, 'client').length === 1;
  return allOf(servers, namesClients ? clients : '', ports || transport);
}
