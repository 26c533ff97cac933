import type { Frame } from '../frame.ts';
import { TUNNEL_TITLES } from './headers.ts';
import { Tunnels } from './tunnels.ts';

interface Tunnelling {
  /** Of all octets, from 0 to 1. */
  readonly share: number;
  /** The kinds of tunnel, for people, the busiest first. */
  readonly kinds: readonly string[];
}

/** How much of a capture is in tunnels. */
export class TunnelTally {
  private readonly tunnels = new Tunnels();
  private readonly octets = new Float64Array(TUNNEL_TITLES.length);

  add(frame: Frame): void {
    const inner = this.tunnels.inside(frame);
    if (inner !== undefined) this.octets[inner.packet.tunnel] += frame.octets;
  }

  /** Only if tunnels hold more than half of `allOctets`. */
  ifMostOf(allOctets: number): Tunnelling | undefined {
    const seen = TUNNEL_TITLES.map((title, kind) => ({ title, octets: this.octets[kind] }))
      .filter(({ octets }) => octets > 0)
      .sort((a, b) => b.octets - a.octets);
    const share = seen.reduce((sum, { octets }) => sum + octets, 0) / allOctets;
    return share > 0.5 ? { share: Math.min(1, share), kinds: seen.map(({ title }) => title) } : undefined;
  }
}
