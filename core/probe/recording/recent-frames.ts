import { type FrameStore, type FrameVisitor, type Provenance, scanRing } from '../../browse/frame-store.ts';
import { Packet } from '../../capture/packet.ts';
import { timeOf } from '../../capture/recording/ring-file.ts';
import { CaptureRing, RECORD_OVERHEAD } from '../../rmon/rmon1/capture-ring.ts';

/** The newest frames of a capture, in memory. They are in no MIB table, so no manager can read them. */
export class RecentFrames implements FrameStore {
  readonly progress = 1;
  private readonly ring = new CaptureRing();
  private readonly packet = new Packet();
  private readonly added = { packet: this.packet, octets: 0 };

  constructor(
    bytes: number,
    /** The number of the next frame in its run. */
    first: number,
    private readonly origin: () => Provenance,
  ) {
    this.ring.resize(bytes);
    this.ring.first = first;
  }

  get first(): number {
    return this.ring.first;
  }

  get last(): number {
    return this.ring.last;
  }

  get provenance(): Provenance {
    return this.origin();
  }

  /** The time of the oldest frame. */
  get since(): number | undefined {
    return this.ring.read(this.first, this.packet) ? timeOf(this.packet) : undefined;
  }

  /** Numbers have no gaps, so one that skips some takes the place of all earlier frames. */
  add(packet: Packet, number: number): void {
    if (number !== this.last + 1) [this.ring.first, this.ring.count] = [number, 0];
    this.added.packet = packet;
    this.ring.add(this.added, Math.min(packet.capturedLength, this.ring.capacity - RECORD_OVERHEAD), 0, 0);
  }

  /** The frames as they are now, which new ones will not overwrite. */
  frozen(): RecentFrames {
    const copy = new RecentFrames(this.ring.used + RECORD_OVERHEAD, this.first, this.origin);
    for (let number = this.first; this.ring.read(number, this.packet); number++) copy.add(this.packet, number);
    return copy;
  }

  indexed(): Promise<void> {
    return Promise.resolve();
  }

  scan(from: number, to: number, visit: FrameVisitor): number {
    return scanRing(this.ring, this.packet, from, to, visit);
  }
}
