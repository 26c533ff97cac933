import { Collection, type Protocol } from '../../../decode/directory/protocol.ts';
import { UserError } from '../../../base/errors.ts';
import { childIndexOf, directoryIndexOf } from '../../../rmon/rmon2/protocol-dir.ts';
import { entriesOf } from '../../../rmon/mib/rows.ts';
import type { Probe } from '../../../probe/probe.ts';
import { printable } from '../../../base/text/printable.ts';
import { servedTable } from '../tables/describe.ts';
import { setValues, WINDOW_OWNER } from '../tables/edit.ts';
import { collectionOn, counterOf } from './collections.ts';

export type ProtocolCounts = Map<Protocol, number>;

export interface ProtocolShare {
  readonly label: string;
  readonly value: number;
  /** Its name in equations. For the rest of a layer, that layer without its named parts. */
  readonly protocol?: string;
}

export function distribution(probe: Probe, source: number, unit: 'Pkts' | 'Octets'): ProtocolCounts {
  const collection = collectionOn(probe.registry, 'protocolDistControlTable', source);
  const stats = servedTable(probe.registry, 'protocolDistStatsTable');
  const read = counterOf(stats, `protocolDistStats${unit}`);
  const counts: ProtocolCounts = new Map();
  for (const { row, index } of entriesOf(stats.rows, [collection])) {
    const protocol = probe.directory.withLocalIndex(index[1]);
    if (protocol) counts.set(protocol, read(row, index));
  }
  return counts;
}

function restOf(layer: Protocol, seen: readonly Protocol[]): string | undefined {
  if (!layer.parent) return undefined;
  const named = new Set(seen.flatMap(({ parent, name }) => (parent?.name === layer.name ? [name] : [])));
  return printable(named.size === 0 ? layer.name : `${layer.name} and not (${[...named].join(' or ')})`);
}

/** Splits traffic among the highest protocols that it is known to carry, largest first. Verbs stay with their application. */
export function sharesOf(counts: ProtocolCounts): ProtocolShare[] {
  const own = new Map([...counts].filter(([{ wildcard, level }]) => wildcard && level !== 'verb'));
  for (const protocol of own.keys()) {
    const below = protocol.parent && own.get(protocol.parent);
    if (protocol.parent && below !== undefined) own.set(protocol.parent, below - (counts.get(protocol) ?? 0));
  }
  const shares = new Map<string, ProtocolShare>();
  for (const [protocol, value] of own) {
    const name = printable(protocol.name);
    const isRest = protocol.level !== 'application' && protocol.childLimit > 0;
    const label = isRest ? (protocol.parent ? `other ${name}` : 'unknown') : name;
    const sum = value + (shares.get(label)?.value ?? 0);
    if (value > 0)
      shares.set(label, { label, value: sum, protocol: isRest ? restOf(protocol, [...own.keys()]) : name });
  }
  return [...shares.values()].sort((a, b) => b.value - a.value);
}

export interface ProtocolNode {
  readonly id: number;
  readonly parent?: number;
  readonly name: string;
  readonly level: Protocol['level'];
  /** Its EtherType, port or whatever else picks it out in its parent. */
  readonly number: number;
  /** How lists of hosts are kept to it. Only the branches that ignore the link's encapsulation have one. */
  readonly path?: string;
  readonly equation: string;
  readonly packets: number;
  readonly octets: number;
  readonly active: boolean;
  readonly custom: boolean;
  /** The highest number that an added child may have; zero where none may be added. */
  readonly childLimit: number;
  readonly childLevel: Protocol['level'];
  /** Each is missing where the protocol has no addresses. */
  readonly collects: Partial<Record<Collected, boolean>>;
}

const COLLECTED = {
  addressMap: 'protocolDirAddressMapConfig',
  hosts: 'protocolDirHostConfig',
  matrix: 'protocolDirMatrixConfig',
} as const;
export type Collected = keyof typeof COLLECTED;

const isOn = (config: number): boolean | undefined =>
  config === Collection.notSupported ? undefined : config === Collection.on;

function pathOf(protocol: Protocol): string | undefined {
  if (!protocol.wildcard || !protocol.parent) return undefined;
  return printable(
    protocol.lineage
      .slice(1)
      .map(({ name }) => name)
      .join('.'),
  );
}

/** By its index where a path won't do: a base's name may be another word, and a manager's may hold any character. */
function equationOf(protocol: Protocol): string {
  const path = pathOf(protocol) ?? protocol.path;
  return protocol.parent && /^[\w.-]+$/.test(path) ? path : `protocol.${protocol.localIndex}`;
}

/** The directory with its counts. Without `unseen`, only what has traffic or was added, and the layers below that. */
export function protocolTree(probe: Probe, source: number, wildcard: boolean, unseen: boolean): ProtocolNode[] {
  const [packets, octets] = [distribution(probe, source, 'Pkts'), distribution(probe, source, 'Octets')];
  const all = probe.directory.all().filter((protocol) => protocol.wildcard === wildcard);
  const shown = unseen ? all : new Set(all.flatMap((one) => (packets.get(one) || one.custom ? one.lineage : [])));
  return [...shown].map((protocol) => ({
    id: protocol.localIndex,
    parent: protocol.parent?.localIndex,
    name: printable(protocol.name),
    level: protocol.level,
    number: protocol.layer,
    equation: equationOf(protocol),
    path: pathOf(protocol),
    packets: packets.get(protocol) ?? 0,
    octets: octets.get(protocol) ?? 0,
    active: protocol.active,
    custom: protocol.custom,
    childLimit: protocol.childLimit,
    childLevel: protocol.childLevel,
    collects: {
      addressMap: isOn(protocol.addressMapConfig),
      hosts: isOn(protocol.hostConfig),
      matrix: isOn(protocol.matrixConfig),
    },
  }));
}

function protocolWith({ directory }: Probe, id: number): Protocol {
  const protocol = directory.withLocalIndex(id);
  if (!protocol) throw new UserError('That protocol is no longer in the directory.');
  return protocol;
}

/** The same protocol over IPv4 and over IPv6, where it runs over both. */
function withTwins({ directory }: Probe, protocol: Protocol): Protocol[] {
  const above = protocol.network && protocol.lineage.slice(protocol.network.lineage.length);
  if (!above?.length) return [protocol];
  const networks = protocol.network?.parent?.children.filter(({ addressLength }) => addressLength > 0) ?? [];
  return networks.flatMap(({ lineage }) => directory.at([...lineage, ...above].map(({ layer }) => layer)) ?? []);
}

/** Under a transport's name, it goes under that transport over IPv4 and over IPv6. */
export function addProtocol(probe: Probe, parent: number | 'tcp' | 'udp', layer: number, name: string): void {
  const { registry, directory } = probe;
  const parents = typeof parent === 'number' ? [protocolWith(probe, parent)] : directory.named(parent);
  const taken = parents.map((one) => one.child(layer)).find(Boolean);
  if (taken) throw new UserError(`${layer} is ${printable(taken.name)} already. Choose another number.`);
  const values = { protocolDirDescr: name, protocolDirOwner: WINDOW_OWNER, protocolDirStatus: 'createAndGo' };
  registry.set(parents.flatMap((one) => registry.assignments(childIndexOf(one, layer), values)));
}

/** It goes together with its twin of the same name over the other version of IP. */
export function removeProtocol(probe: Probe, id: number): void {
  const { registry } = probe;
  const protocol = protocolWith(probe, id);
  const doomed = withTwins(probe, protocol).filter(
    ({ name, custom }) => name === protocol.name && custom === protocol.custom,
  );
  registry.set(doomed.flatMap((one) => registry.assignments(directoryIndexOf(one), { protocolDirStatus: 'destroy' })));
}

export function switchCollection(probe: Probe, id: number, collected: Collected, on: boolean): void {
  const values = { [COLLECTED[collected]]: on ? Collection.on : Collection.off };
  setValues(probe.registry, directoryIndexOf(protocolWith(probe, id)), values);
}
