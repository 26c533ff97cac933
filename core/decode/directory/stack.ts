import type { Definition } from '../definition.ts';
import type { Level, Protocol } from './protocol.ts';

/** One network protocol of a stack, with the protocols above it. */
export interface Branch {
  readonly network: Protocol;
  readonly above: readonly Protocol[];
}

const SMALL_LAYERS = 2 ** 16;

/** A bit for each small layer number under any of the parents. */
function smallChildrenOf(parents: readonly Protocol[]): Int32Array {
  const layers = parents.flatMap(({ children }) => children.map(({ layer }) => layer));
  const small = layers.filter((layer) => layer < SMALL_LAYERS);
  const bits = new Int32Array((Math.max(0, ...small) >> 5) + 1);
  for (const layer of small) bits[layer >> 5] |= 1 << layer;
  return bits;
}

/**
 * The directory's entries for one encapsulation: those under the wildcard base layer, and those under the frame's own.
 * Frames of the same encapsulation share one stack, until the directory changes.
 */
export class Stack {
  readonly protocols: readonly Protocol[];
  readonly branches: readonly Branch[];
  // These five are from the wildcard branch.
  readonly leaf: Protocol | undefined;
  readonly network: Protocol | undefined;
  readonly transport: Protocol | undefined;
  readonly application: Protocol | undefined;
  /** A verb of RFC 3395, or a Sun RPC program. */
  readonly verb: Protocol | undefined;
  readonly definition: Definition | undefined;
  // Copies that the per-frame path can read, since definitions come in many shapes.
  readonly inspect: Definition['inspect'];
  readonly reading: Definition['reading'];
  readonly verbs: Definition['verbs'];
  readonly names: Definition['names'];
  /** Small, and never used again by the same directory. */
  readonly id: number;
  private readonly children = new Map<number, Stack>();
  /** Most ports name no protocol, and a bit says so sooner than a map. */
  private smallChildren: Int32Array | undefined = undefined;

  /** `growing` are the `leaves` that matched the last layer, and so may match the next. */
  constructor(
    private readonly leaves: readonly Protocol[],
    private readonly growing: readonly Protocol[],
    private readonly nextId: () => number,
  ) {
    this.id = nextId();
    this.protocols = leaves.flatMap((leaf) => leaf.lineage);
    this.branches = leaves.flatMap(({ network, lineage }) =>
      network ? [{ network, above: lineage.slice(lineage.indexOf(network) + 1) }] : [],
    );
    this.leaf = leaves.find(({ wildcard }) => wildcard);
    const at = (wanted: Level): Protocol | undefined => this.leaf?.lineage.find(({ level }) => level === wanted);
    this.network = at('network');
    this.transport = at('transport');
    this.application = at('application');
    this.verb = at('verb');
    this.definition = (this.application ?? this.transport)?.definition;
    this.inspect = this.definition?.inspect;
    this.reading = this.definition?.reading;
    this.verbs = this.definition?.verbs;
    this.names = this.definition?.names;
  }

  /** The stack one layer higher, if the directory knows that layer. */
  child(layer: number): Stack | undefined {
    if (layer >= 0 && layer < SMALL_LAYERS && !this.hasSmallChild(layer)) return undefined;
    const known = this.children.get(layer);
    if (known) return known;
    for (let i = 0; i < this.growing.length; i++) if (this.growing[i].child(layer)?.active) return this.grow(layer);
    return undefined;
  }

  private hasSmallChild(layer: number): boolean {
    const bits = (this.smallChildren ??= smallChildrenOf(this.growing));
    return layer >> 5 < bits.length && (bits[layer >> 5] & (1 << layer)) !== 0;
  }

  private grow(layer: number): Stack {
    const leaves = this.leaves.map((leaf) => {
      const child = this.growing.includes(leaf) ? leaf.child(layer) : undefined;
      return child?.active ? child : leaf;
    });
    const growing = leaves.filter((leaf) => !this.leaves.includes(leaf));
    const stack = new Stack(leaves, growing, this.nextId);
    this.children.set(layer, stack);
    return stack;
  }
}
