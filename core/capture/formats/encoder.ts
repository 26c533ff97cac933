import { FrameCopier } from '../frame-copier.ts';
import { type Packet, viewOf } from '../packet.ts';
import type { CaptureInterface } from './format.ts';

const BUFFER_LENGTH = 256 * 1024;
/** What tcpdump and Wireshark take as "whole frames". */
export const FULL_SNAP_LENGTH = 262_144;

export interface CaptureDetails {
  /** Stored in pcapng only. */
  readonly comment?: string;
  /** By `Packet.interfaceId`; looked at when an interface's first frame is added, so it may still be growing. */
  readonly interfaces?: readonly Partial<CaptureInterface>[];
}

/** Turns packets into a capture's bytes. `emit` must be done with its bytes when it returns. */
export abstract class CaptureEncoder {
  frames = 0;
  protected bytes = Buffer.alloc(BUFFER_LENGTH);
  protected view = viewOf(this.bytes);
  private used = 0;
  private readonly copier = new FrameCopier();

  constructor(
    private readonly emit: (bytes: Buffer) => void,
    protected readonly details: CaptureDetails = {},
  ) {}

  abstract add(packet: Packet): void;

  /** Records frames that were lost on an interface, where the format has room for that. */
  abstract addDrops(frames: number, interfaceId?: number): void;

  /** Emits all that is left. */
  abstract end(): void;

  flush(): void {
    const { used } = this;
    this.used = 0;
    if (used > 0) this.emit(this.bytes.subarray(0, used));
  }

  /** Makes room, which may hold old data, and returns where it starts in `bytes`. */
  protected reserve(length: number): number {
    if (this.used + length > this.bytes.length) this.flush();
    if (length > this.bytes.length) this.view = viewOf((this.bytes = Buffer.alloc(length)));
    this.used += length;
    return this.used - length;
  }

  protected copyFrame(packet: Packet, at: number): void {
    this.copier.copy(packet, packet.capturedLength, this.bytes, this.view, at);
  }
}
