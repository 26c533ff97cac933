import { Packet } from '../capture/packet.ts';
import type { CaptureBuffer } from '../rmon/rmon1/capture-buffer.ts';
import type { FrameStore, FrameVisitor, Provenance } from './frame-store.ts';

const STRETCH_FRAMES = 256;
const STRETCH_OCTETS = 64 * 1024;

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
    const { buffer, packet } = this;
    const end = Math.min(to + 1, from + STRETCH_FRAMES);
    let number = from;
    for (let octets = 0; number < end && octets < STRETCH_OCTETS; number++) {
      if (!buffer.read(number, packet)) continue;
      octets += packet.capturedLength;
      visit(packet, number);
    }
    return number;
  }
}
