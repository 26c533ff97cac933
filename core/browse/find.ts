import type { Packet } from '../capture/packet.ts';
import type { NamedHeadline } from './describer.ts';
import { bytesOf } from './frame-store.ts';
import { repeatInSlices } from '../base/time/slices.ts';
import { PATIENCE_MS, type View } from './view.ts';

type Wanted = (packet: Packet, number: number) => boolean;

type Finding =
  | { readonly state: 'found'; readonly position: number; readonly number: number }
  /** Time ran out, or the view is still growing: ask again from here. */
  | { readonly state: 'searching'; readonly position: number }
  | { readonly state: 'none' };

const STRETCH = 32;
const HEX_OCTETS = /^[\da-f]{2}(?:[ :][\da-f]{2})+$/i;

/** Two or more octets in hex, such as `de ad`. */
export const octetsSpelled = (text: string): Buffer | undefined =>
  HEX_OCTETS.test(text) ? Buffer.from(text.replace(/[ :]/g, ''), 'hex') : undefined;

/** Frames with this text, in any case, in their bytes or their line of the list; `de ad be ef` also stands for octets. */
export function containing(text: string, headlineOf: (packet: Packet, number: number) => NamedHeadline): Wanted {
  const lowered = text.toLowerCase();
  const asOctets = Buffer.from(text).toString('latin1').toLowerCase();
  const octets = octetsSpelled(text);
  return (packet, number) => {
    const bytes = bytesOf(packet);
    if ((octets && bytes.includes(octets)) || bytes.toString('latin1').toLowerCase().includes(asOctets)) return true;
    const { source, sourceName, destination, destinationName, protocol, summary } = headlineOf(packet, number);
    const line = [source, sourceName, destination, destinationName, protocol, summary].join('\n');
    return line.toLowerCase().includes(lowered);
  };
}

/** A double holds today's milliseconds to a quarter of a microsecond. */
const ROUNDING_MS = 0.0005;

export const notBefore =
  (epochMs: number): Wanted =>
  ({ seconds, nanoseconds }) =>
    seconds * 1000 + nanoseconds / 1e6 >= epochMs - ROUNDING_MS;

/** Looks for the nearest wanted frame, starting at the position `from` itself. */
export async function find(view: View, wanted: Wanted, from: number, backwards: boolean): Promise<Finding> {
  await view.grow();
  let position = backwards ? Math.min(from, view.end - 1) : from;
  let found: number | undefined;
  const visit = (packet: Packet, number: number): void => {
    if ((backwards || found === undefined) && wanted(packet, number)) found = number;
  };
  const isExhausted = await repeatInSlices(() => {
    if (!backwards) position = Math.max(position, view.start);
    if (position < view.start || position >= view.end) return false;
    const [low, high] = backwards
      ? [position + 1 - STRETCH, position + 1]
      : [position, Math.min(position + STRETCH, view.end)];
    for (let at = low; at < high;) at = view.scan(at, high, visit);
    position = backwards ? low - 1 : high;
    return found === undefined;
  }, PATIENCE_MS);
  if (found !== undefined) return { state: 'found', position: view.positionOf(found), number: found };
  return isExhausted && (backwards || view.progress === 1) ? { state: 'none' } : { state: 'searching', position };
}

/** The frame of that number or, if the view lacks it, the next one that it has. */
export async function findNumber(view: View, number: number): Promise<Finding> {
  await view.grow();
  const position = view.positionOf(number);
  if (position < view.end) return { state: 'found', position, number: view.numberAt(position) };
  return view.progress === 1 ? { state: 'none' } : { state: 'searching', position };
}
