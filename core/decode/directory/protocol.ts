import type { Definition } from '../definition.ts';
import { ABSENT, type Frame } from '../frame.ts';

export type Level = 'link' | 'vlan' | 'vendor' | 'network' | 'transport' | 'application' | 'verb';

/** The bits of a layer's octet in protocolDirParameters. */
export const Parameter = { countsFragments: 1, tracksSessions: 2 } as const;

/** The values of protocolDirHostConfig and its two siblings. */
export const Collection = { notSupported: 1, off: 2, on: 3 } as const;

export interface ProtocolSpec {
  readonly name: string;
  readonly layer: number;
  readonly level: Level;
  readonly definition?: Definition;
  readonly parameters?: number;
  /** 4 or 16 for the protocols whose addresses are recognized. */
  readonly addressLength?: number;
  /** The highest layer number of a child that users may add. */
  readonly childLimit?: number;
  readonly custom?: boolean;
}

const CHILD_LEVEL: Readonly<Record<Level, Level>> = {
  link: 'network',
  vlan: 'network',
  vendor: 'network',
  network: 'transport',
  transport: 'application',
  application: 'verb',
  verb: 'verb',
};

/** One entry of the protocol directory: one protocol in one encapsulation. */
export class Protocol {
  readonly name: string;
  readonly layer: number;
  readonly level: Level;
  readonly definition: Definition | undefined;
  readonly parameters: number;
  readonly addressLength: number;
  readonly childLimit: number;
  readonly custom: boolean;
  /** It counts whatever the link encapsulation. */
  readonly wildcard: boolean;
  /** The nearest protocol, from this one down, whose addresses are recognized. */
  readonly network: Protocol | undefined;
  /** Only an active protocol counts frames. */
  active = true;
  addressMapConfig: number;
  hostConfig: number;
  matrixConfig: number;
  private byLayer: Map<number, Protocol> | undefined;

  constructor(
    readonly parent: Protocol | undefined,
    spec: ProtocolSpec,
    readonly localIndex: number,
  ) {
    this.name = spec.name;
    this.layer = spec.layer;
    this.level = spec.level;
    this.definition = spec.definition;
    this.parameters = spec.parameters ?? 0;
    this.addressLength = spec.addressLength ?? 0;
    this.childLimit = spec.childLimit ?? 0;
    this.custom = spec.custom ?? false;
    this.wildcard = parent?.wildcard ?? spec.layer >>> 24 === 1;
    this.network = this.addressLength > 0 ? this : parent?.network;
    // Off at the network layer is enough to keep a whole branch out of the host and matrix tables.
    const own = this.wildcard || this.network !== this ? Collection.on : Collection.off;
    this.hostConfig = this.matrixConfig = this.network ? own : Collection.notSupported;
    this.addressMapConfig = this.network === this ? own : Collection.notSupported;
    if (parent) (parent.byLayer ??= new Map()).set(this.layer, this);
  }

  get children(): Protocol[] {
    return [...(this.byLayer?.values() ?? [])];
  }

  get childLevel(): Level {
    return CHILD_LEVEL[this.level];
  }

  /** From the base layer down to this protocol. */
  get lineage(): Protocol[] {
    return [...(this.parent?.lineage ?? []), this];
  }

  /** The names of the lineage, as in `any.ip.tcp.http`. */
  get path(): string {
    return this.parent ? `${this.parent.path}.${this.name}` : this.name;
  }

  child(layer: number): Protocol | undefined {
    return this.byLayer?.get(layer);
  }

  detach(): void {
    this.parent?.byLayer?.delete(this.layer);
  }

  /** Where this protocol's header starts in a frame that carries it, or `ABSENT`. */
  dataOffset(frame: Frame): number {
    switch (this.level) {
      case 'link':
        return frame.packet.start;
      case 'vlan':
        return frame.hasMacs ? frame.packet.start + 14 : ABSENT;
      case 'vendor':
        return frame.networkOffset - 2;
      case 'network':
        return frame.networkOffset;
      case 'transport':
        return frame.transportOffset;
      default:
        return frame.payloadOffset;
    }
  }
}
