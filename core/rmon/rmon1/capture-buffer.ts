import type { Packet } from '../../capture/packet.ts';
import type { Frame } from '../../decode/frame.ts';
import { statusOf } from '../../equation/frame-access.ts';
import type { DataSource } from '../sources/data-source.ts';
import { type Clock, SECOND } from '../../base/time/clock.ts';
import { CaptureRing, RECORD_OVERHEAD } from './capture-ring.ts';

/** The bit of captureBufferPacketStatus for the first packet after some were lost. */
const AFTER_LOSS = 8;

/** Where a buffer's packets come from, which can change under it. */
export interface Origin {
  equation(): string;
  source(): DataSource | undefined;
}

/** The packets of one row of bufferControlTable. */
export class CaptureBuffer {
  readonly ring = new CaptureRing();
  full = false;
  wraps = false;
  /** When it was first turned on, on the probe's clock. */
  turnOnTime: number | undefined;
  /** Frames that the capture lost while this was collecting. */
  drops = 0;
  /** Told the number of each packet as it is added, while that can still be read. */
  follower: ((number: number) => void) | undefined;
  private dropsSeen = 0;
  private savedUpTo = 0;
  private largest = 0;

  constructor(
    private readonly clock: Clock,
    private readonly origin: Origin,
    /** The most octets to keep of a packet; 0 for all. */
    private readonly slice: number,
  ) {}

  get count(): number {
    return this.ring.count;
  }

  get first(): number {
    return this.ring.first;
  }

  get last(): number {
    return this.ring.last;
  }

  get equation(): string {
    return this.origin.equation();
  }

  get source(): DataSource | undefined {
    return this.origin.source();
  }

  get unsaved(): boolean {
    return this.count > 0 && this.last > this.savedUpTo;
  }

  get locked(): boolean {
    return this.full && !this.wraps;
  }

  /** Points `packet` into the buffer, so it holds only until the next frame arrives. */
  read(number: number, packet: Packet): boolean {
    return this.ring.read(number, packet);
  }

  markSaved(upTo: number): void {
    this.savedUpTo = Math.max(this.savedUpTo, upTo);
  }

  resize(octets: number): void {
    const { ring, count } = this;
    const grows = octets - (octets % 4) > ring.capacity;
    ring.resize(octets);
    this.full = !grows && (this.full || ring.count < count);
    this.largest = Math.min(this.slice || Infinity, ring.capacity - RECORD_OVERHEAD) | 0;
  }

  turnOn(): void {
    this.turnOnTime ??= this.clock.now;
    this.dropsSeen = this.source?.totals.drops ?? 0;
  }

  add(frame: Frame, packetId: number, source: DataSource): void {
    const { ring } = this;
    const captured = Math.min(frame.packet.capturedLength, this.largest);
    if (!this.full && (captured < 0 || !ring.hasRoomFor(captured))) this.full = true;
    if (this.locked || captured < 0) return;
    const lost = source.totals.drops - this.dropsSeen;
    this.drops += lost;
    this.dropsSeen += lost;
    ring.add(frame, captured, packetId, statusOf(frame) | (lost > 0 ? AFTER_LOSS : 0));
    if (!this.full && !ring.hasRoomFor(0)) this.full = true;
    this.follower?.(ring.last);
  }

  /** The time from the first turning on to a packet, in whole milliseconds and the nanoseconds that remain. */
  ageOf({ seconds, nanoseconds }: Packet): { milliseconds: number; nanoseconds: number } {
    const microseconds =
      seconds * SECOND + Math.floor(nanoseconds / 1000) - Math.floor(this.clock.origin + (this.turnOnTime ?? 0));
    if (microseconds < 0) return { milliseconds: 0, nanoseconds: 0 };
    return {
      milliseconds: Math.floor(microseconds / 1000),
      nanoseconds: (microseconds % 1000) * 1000 + (nanoseconds % 1000),
    };
  }
}
