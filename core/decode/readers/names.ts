import type { Frame } from '../frame.ts';
import type { Segment } from '../stream/segment.ts';
import type { Draft } from './draft.ts';

/** Least trusted first. A name gives way to a newer one from the same origin or a later one. */
export const Origin = { lookup: 0, tls: 1, dns: 2, mdns: 3, dhcp: 4 } as const;

/** Names by MAC, IPv4 or IPv6 address. Aim at an address, then read or write its name. */
export interface NameSink {
  aim(octets: ArrayLike<number>, start: number, size: number): this;
  read(): { readonly name: string } | undefined;
  write(name: Draft, origin: number): void;
}

/** What a reader of names has of a flow. */
export interface Overheard {
  readonly fromClient: boolean;
  readonly segment: Segment;
  /** The protocol's own. */
  kept: unknown;
}

/** `draft` is room to gather a name in. */
export type NameReader = (frame: Frame, book: NameSink, draft: Draft, flow: Overheard) => void;
