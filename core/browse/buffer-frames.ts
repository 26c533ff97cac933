import { Packet } from '../capture/packet.ts';
import type { CaptureBuffer } from '../groups/rmon/capture-buffer.ts';
import type { FrameStore, FrameVisitor, Provenance } from './frame-store.ts';

const STRETCH = 256;

/** The frames of a capture buffer, which may wrap between any two calls. */
export class BufferFrames implements FrameStore {
  readonly progress = 1;
  private readonly packet = new Packet();

  /** `inputs` is the file that the buffer was filled from, if any. */
  constructor(
    private readonly buffer: CaptureBuffer,
    private readonly inputs: readonly string[],
  ) {}

  get first(): number {
    return this.buffer.first;
  }

  get last(): number {
    return this.buffer.last;
  }

  get provenance(): Provenance {
    const { source, drops, equation } = this.buffer;
    const interfaces = [{ name: source?.link.name, linkType: source?.linkType }];
    return { interfaces, inputs: this.inputs, drops, equation };
  }

  indexed(): Promise<void> {
    return Promise.resolve();
  }

  scan(from: number, to: number, visit: FrameVisitor): number {
    const end = Math.min(to + 1, from + STRETCH);
    for (let number = from; number < end; number++)
      if (this.buffer.read(number, this.packet)) visit(this.packet, number);
    return end;
  }
}
