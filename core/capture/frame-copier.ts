import type { Packet } from './packet.ts';

/** Up to here a loop beats a native copy, which needs a view made for it. */
const SHORT_COPY = 128;

/** Copies frames out of their input, one after another. */
export class FrameCopier {
  /** The view that frames last came in, and where it lies: asking a view for that is slow. */
  private input: DataView | undefined;
  private inputBuffer: ArrayBufferLike = new ArrayBuffer(0);
  private inputOffset = 0;

  /** Puts a frame's first `length` octets at `at`. `targetView` covers exactly `target`. */
  copy({ bytes, view, start }: Packet, length: number, target: Uint8Array, targetView: DataView, at: number): void {
    if (length > SHORT_COPY) {
      if (view !== this.input) [this.input, this.inputBuffer, this.inputOffset] = [view, view.buffer, view.byteOffset];
      return target.set(new Uint8Array(this.inputBuffer, this.inputOffset + start, length), at);
    }
    let i = 0;
    for (; i + 4 <= length; i += 4) targetView.setInt32(at + i, view.getInt32(start + i, true), true);
    for (; i < length; i++) target[at + i] = bytes[start + i];
  }
}
