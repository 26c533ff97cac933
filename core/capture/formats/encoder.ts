import { type Packet, viewOf } from '../packet.ts';
import type { CaptureInterface } from './format.ts';

const BUFFER_LENGTH = 256 * 1024;
/** Up to here a loop beats a native copy, which needs a view made for it. */
const SHORT_COPY = 128;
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
  /** The view that frames last came in, and where it lies: asking a view for that is slow. */
  private input: DataView = this.view;
  private inputBuffer: ArrayBufferLike = this.view.buffer;
  private inputOffset = 0;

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

  protected copyFrame({ bytes, view, start, capturedLength }: Packet, at: number): void {
    if (capturedLength > SHORT_COPY) {
      if (view !== this.input) [this.input, this.inputBuffer, this.inputOffset] = [view, view.buffer, view.byteOffset];
      return this.bytes.set(new Uint8Array(this.inputBuffer, this.inputOffset + start, capturedLength), at);
    }
    let i = 0;
    for (; i + 4 <= capturedLength; i += 4) this.view.setInt32(at + i, view.getInt32(start + i, true), true);
    for (; i < capturedLength; i++) this.bytes[at + i] = bytes[start + i];
  }
}
