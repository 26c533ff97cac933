import type { Counts, DirectionCounts } from './counts.ts';
import type { Link } from './link.ts';

/** The preamble and the gap between frames. */
const FRAMING_OCTETS = 20;
const ASSUMED_SPEED = 1e9;

const bitsOf = ({ packets, octets }: DirectionCounts): number => 8 * (octets + FRAMING_OCTETS * packets);

/** With the gaps between frames. On a full-duplex link, those of the busier direction. */
export function busyBits(counts: Counts, { duplex }: Pick<Link, 'duplex'>): number {
  const [inbound, outbound] = [bitsOf(counts.inbound), bitsOf(counts.outbound)];
  return duplex === 'full' ? Math.max(inbound, outbound) : inbound + outbound;
}

/**
 * The share of the link that the traffic took, from 0 to 1. On a full-duplex link that is the busier direction.
 * A link that reports no speed is taken for the slowest of 1, 10, 100… Gbit/s that could have carried it.
 */
export function utilization(counts: Counts, seconds: number, { speed, duplex }: Link): number {
  const rate = busyBits(counts, { duplex }) / seconds;
  return Math.min(1, rate / (speed || Math.max(ASSUMED_SPEED, 10 ** Math.ceil(Math.log10(rate)))));
}
