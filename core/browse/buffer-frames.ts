import { Packet } from '../capture/packet.ts';
import type { CaptureBuffer } from '../rmon/rmon1/capture-buffer.ts';
import { type FrameStore, type FrameVisitor, type Provenance, scanRing } from './frame-store.ts';

/** The frames of a capture buffer, which may wrap between any two calls. */
export class BufferFrames implements FrameStore {
  readonly progress = 1;
  private readonly packet = new Packet();

  constructor(private readonly buffer: CaptureBuffer) {}

  get first(): number {
    return this.buffer.first;
  }

  get last(): number {
    return this.buffer.last;
  }

  get provenance(): Provenance {
    const { source, drops, equation } = this.buffer;
    const interfaces = [{ name: source?.link.name, linkType: source?.linkType }];
    return { interfaces, drops, equation };
  }

  indexed(): Promise<void> {
    return Promise.resolve();
  }

  scan(from: number, to: number, visit: FrameVisitor): number {
    return scanRing(this.buffer, this.packet, from, to, visit);
  }
}
