import { Signal } from '../../base/signal.ts';
import type { Catalog } from '../definition.ts';
import type { Frame } from '../frame.ts';
import { ALIASES } from './aliases.ts';
import { builtInProtocols } from './catalog.ts';
import { linkKeyOf, ownLayers, wildcardLayers } from './link-layers.ts';
import { Protocol, type ProtocolSpec } from './protocol.ts';
import { Stack } from './stack.ts';

/** Frames with random type fields must not make the cache of link stacks grow without bound. */
const MAX_LINK_KEYS = 70_000;

/** The protocols that a probe tells apart, as a tree of encapsulations (RFC 2895). */
export class Directory {
  /** Fires after a protocol has been added, removed, or switched on or off in any way. */
  readonly changed = new Signal<[protocol: Protocol]>();
  /** Grows with every change, after which stacks have to be looked up again. */
  generation = 0;
  readonly bases: readonly Protocol[];
  private readonly byLocalIndex = new Map<number, Protocol>();
  private readonly stacksByLinkKey = new Map<number, Stack>();
  private readonly stacksByLeaves = new Map<string, Stack>();
  private stackCount = 0;

  constructor(catalog: Catalog) {
    const all = builtInProtocols(catalog);
    for (const protocol of all) this.byLocalIndex.set(protocol.localIndex, protocol);
    this.bases = all.filter(({ parent }) => !parent);
  }

  /** Parents before their children. */
  all(): Protocol[] {
    return [...this.byLocalIndex.values()];
  }

  withLocalIndex(localIndex: number): Protocol | undefined {
    return this.byLocalIndex.get(localIndex);
  }

  /** By its layer numbers, from the base layer on. */
  at(layers: readonly number[]): Protocol | undefined {
    const base = this.bases.find(({ layer }) => layer === layers[0]);
    return layers.slice(1).reduce<Protocol | undefined>((parent, layer) => parent?.child(layer), base);
  }

  /** The active wildcard protocols that go by a name, such as `dns`, or whose path ends with one such as `udp.dns`. */
  named(name: string): Protocol[] {
    const parts = name.toLowerCase().split('.');
    const wanted = parts.map((part) => (Object.hasOwn(ALIASES, part) ? ALIASES[part] : part));
    const endsWith = (protocol: Protocol | undefined, count: number): boolean =>
      count === 0 || (protocol?.name.toLowerCase() === wanted[count - 1] && endsWith(protocol.parent, count - 1));
    const found = this.all().filter((other) => other.wildcard && other.active && endsWith(other, wanted.length));
    // `nfs` is a port as well as an RPC program, but `get` alone names no protocol.
    return parts.length > 1
      ? found
      : found.filter(({ level, parent }) => level !== 'verb' || parent?.definition?.hasPrograms);
  }

  add(parent: Protocol, spec: ProtocolSpec, localIndex: number): Protocol {
    const protocol = new Protocol(parent, spec, localIndex);
    this.byLocalIndex.set(localIndex, protocol);
    this.touch(protocol);
    return protocol;
  }

  remove(protocol: Protocol): void {
    protocol.active = false;
    protocol.detach();
    this.byLocalIndex.delete(protocol.localIndex);
    this.touch(protocol);
  }

  /** Call after changing a protocol. */
  touch(protocol: Protocol): void {
    this.generation += 1;
    this.stacksByLinkKey.clear();
    this.stacksByLeaves.clear();
    this.changed.emit(protocol);
  }

  /** The frame's stack up to its network protocol. */
  linkStack(frame: Frame): Stack {
    const key = linkKeyOf(frame);
    return this.stacksByLinkKey.get(key) ?? this.newLinkStack(frame, key);
  }

  private newLinkStack(frame: Frame, key: number): Stack {
    const leaves: Protocol[] = [];
    const growing: Protocol[] = [];
    for (const layers of frame.knownLink ? [wildcardLayers(frame), ownLayers(frame)] : []) {
      let depth = 0;
      while (depth < layers.length && this.at(layers.slice(0, depth + 1))?.active) depth++;
      const leaf = this.at(layers.slice(0, depth));
      if (leaf) leaves.push(leaf);
      if (leaf && depth === layers.length) growing.push(leaf);
    }
    const name = leaves.map((leaf) => `${leaf.localIndex}${growing.includes(leaf) ? '+' : ''}`).join();
    const stack = this.stacksByLeaves.get(name) ?? new Stack(leaves, growing, () => this.stackCount++);
    this.stacksByLeaves.set(name, stack);
    if (this.stacksByLinkKey.size >= MAX_LINK_KEYS) this.stacksByLinkKey.clear();
    this.stacksByLinkKey.set(key, stack);
    return stack;
  }
}
