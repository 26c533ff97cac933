import type { Writable } from 'node:stream';
import { MAX_SNAP_LENGTH, SEND_HEADER_LENGTH } from '../helper/protocol.ts';

const BATCH_LENGTH = 2 * MAX_SNAP_LENGTH;
const MAX_QUEUED = 8 * 1024 * 1024;

/** Frames on their way to the helper, in batches. It refuses frames when full. */
export class SendQueue {
  private batch: Buffer | undefined;
  private used = 0;

  constructor(private readonly stream: Writable) {}

  add(frame: Uint8Array): boolean {
    if (frame.length > MAX_SNAP_LENGTH || !this.stream.writable || this.stream.writableLength > MAX_QUEUED)
      return false;
    const batch = (this.batch ??= Buffer.allocUnsafeSlow(BATCH_LENGTH));
    if (this.used + SEND_HEADER_LENGTH + frame.length > BATCH_LENGTH) this.flush();
    if (this.used === 0) setImmediate(this.flush);
    batch.writeUInt32LE(frame.length, this.used);
    batch.set(frame, this.used + SEND_HEADER_LENGTH);
    this.used += SEND_HEADER_LENGTH + frame.length;
    return true;
  }

  private readonly flush = (): void => {
    if (this.batch && this.used > 0) this.stream.write(Buffer.from(this.batch.subarray(0, this.used)));
    this.used = 0;
  };
}
