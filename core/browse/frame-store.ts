import type { Packet } from '../capture/packet.ts';
import type { WriteOptions } from '../capture/write-capture.ts';
import { UserError } from '../base/errors.ts';
import { formatCount } from '../base/text/units.ts';
import type { CaptureRing } from '../rmon/rmon1/capture-ring.ts';

/** The packet is valid only during the call. */
export type FrameVisitor = (packet: Packet, number: number) => void;

/** What a saved copy should say about where the frames came from. */
export interface Provenance extends Pick<WriteOptions, 'interfaces'> {
  readonly drops: number;
  /** What the frames had to match to be captured. */
  readonly equation?: string;
}

/** Numbered frames that can be read in any order: a file or a capture buffer. Numbers start at 1 and are never reused. */
export interface FrameStore {
  /** Above 1 once a buffer has wrapped. */
  readonly first: number;
  /** `first - 1` when there are no frames. */
  readonly last: number;
  /** How much of a file has been indexed, from 0 to 1. */
  readonly progress: number;
  /** No frame will be added: it is a file, and all of it has been indexed. */
  readonly isWhole?: boolean;
  /** Why indexing stopped early, unless the file is at fault, which its session reports. */
  readonly warning?: string;
  readonly provenance: Provenance;
  /**
   * Visits frames from `from`, which must be in the store, up to `to` at most. It stops after well under a
   * millisecond's reading, and returns the number to go on from.
   */
  scan(from: number, to: number, visit: FrameVisitor): number;
  /** Resolves once `progress` is 1. */
  indexed(): Promise<void>;
}

/** The packet's own octets, not a copy. */
export const bytesOf = ({ bytes, start, capturedLength }: Packet): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset + start, capturedLength);

export function readFrame<Result>(store: FrameStore, number: number, read: (packet: Packet) => Result): Result {
  if (number < store.first) throw new UserError('The buffer has wrapped, and newer packets have taken its place.');
  if (number > store.last) throw new UserError(`There is no packet ${formatCount(number)}.`);
  const results: Result[] = [];
  store.scan(number, number, (packet) => results.push(read(packet)));
  return results[0];
}

const STRETCH_FRAMES = 256;
const STRETCH_OCTETS = 64 * 1024;

/** `FrameStore.scan` for frames in memory, which are read into `packet` one by one. */
export function scanRing(
  ring: Pick<CaptureRing, 'read'>,
  packet: Packet,
  from: number,
  to: number,
  visit: FrameVisitor,
): number {
  const end = Math.min(to + 1, from + STRETCH_FRAMES);
  let number = from;
  for (let octets = 0; number < end && octets < STRETCH_OCTETS; number++) {
    if (!ring.read(number, packet)) continue;
    octets += packet.capturedLength;
    visit(packet, number);
  }
  return number;
}
