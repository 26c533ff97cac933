// What equations ask of the protocol directory.
import type { Directory } from '../decode/directory/directory.ts';
import { Base } from '../decode/directory/lower-layers.ts';
import type { Protocol } from '../decode/directory/protocol.ts';
import { EtherType } from '../decode/frame.ts';

const BY_INDEX = /^protocol\.(\d+)$/;

export const networkProtocol = (directory: Directory, type: number): Protocol | undefined =>
  directory.at([Base.anyTyped, type]);

export const ipv4Protocol = (directory: Directory, number: number): Protocol | undefined =>
  networkProtocol(directory, EtherType.ipv4)?.child(number);

/** The EtherType of every frame that carries the protocol, where the directory says it for all encapsulations. */
export function networkTypeOf(protocol: Protocol | undefined): number | undefined {
  if (!protocol?.parent) return undefined;
  return protocol.parent.layer === Base.anyTyped ? protocol.layer : networkTypeOf(protocol.parent);
}

export const isWithin = (protocol: Protocol | undefined, outer: Protocol): boolean =>
  protocol !== undefined && (protocol === outer || isWithin(protocol.parent, outer));

/** A frame follows one path under the wildcard bases, and one under its own base layer. */
export const areExclusive = (a: Protocol, b: Protocol): boolean =>
  a.wildcard === b.wildcard && !isWithin(a, b) && !isWithin(b, a);

function atPath(directory: Directory, path: string): Protocol[] {
  const called = (name: string) => (protocol: Protocol) => protocol.name.toLowerCase() === name;
  const [base, ...rest] = path.split('.');
  return rest.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter(called(name))),
    directory.bases.filter(called(base)),
  );
}

/** By name (`dns`), the end of a path (`udp.dns`), a whole path (`ether2.ip.udp`) or local index (`protocol.101`). */
export function protocolsNamed(directory: Directory, text: string): Protocol[] {
  const name = text.toLowerCase();
  if (!/[a-z]/.test(name)) return [];
  const indexed = directory.withLocalIndex(Number(BY_INDEX.exec(name)?.[1]));
  if (indexed) return [indexed];
  const named = directory.named(name);
  return named.length > 0 ? named : atPath(directory, name);
}

export function protocolNames(directory: Directory): string[] {
  const named = directory.all().filter(({ wildcard, parent, level }) => wildcard && parent && level !== 'verb');
  return [...new Set(named.map(({ name }) => name.toLowerCase()))];
}

/** The shortest way to name this one entry in an equation. */
export function spellingOf(directory: Directory, protocol: Protocol): string {
  const names = protocol.path.toLowerCase().split('.');
  // Alone, a transport's name is tcpdump's word, which has a meaning of its own.
  for (let count = protocol.level === 'transport' ? 2 : 1; count <= names.length; count++) {
    const name = names.slice(-count).join('.');
    const found = /^[\w.-]+$/.test(name) ? protocolsNamed(directory, name) : [];
    if (found.length === 1 && found[0] === protocol) return name;
  }
  return `protocol.${protocol.localIndex}`;
}
