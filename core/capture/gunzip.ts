import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { codeOf } from '../base/errors.ts';

const OUTPUT_LENGTH = 128 * 1024;
const CHECKSUM_LENGTH = 8;

/** Unpacks a gzip stream and hands on all that comes before any damage. */
export class Gunzip {
  /** Ends the sentence "FILE …". */
  problem: string | undefined;
  private readonly stream = createGunzip({ chunkSize: OUTPUT_LENGTH });
  private readonly ended: Promise<void>;
  private failure: { readonly error: unknown } | undefined;

  /** `consume` returns whether it wants more. */
  constructor(consume: (chunk: Buffer) => boolean) {
    this.stream.on('data', (chunk: Buffer) => {
      try {
        if (!consume(chunk)) this.close();
      } catch (error) {
        this.failure = { error };
        this.close();
      }
    });
    this.ended = finished(this.stream).catch((error: unknown) => {
      const code = codeOf(error);
      if (!code?.startsWith('Z_')) return;
      const fault = code === 'Z_BUF_ERROR' ? 'cut off at' : 'damaged after';
      this.problem = `is ${fault} offset ${this.stream.bytesWritten} of its gzip data`;
    });
  }

  async push(chunk: Buffer): Promise<void> {
    // zlib discards the output of a step that fails, so what may be the checksum gets a step of its own.
    await this.write(chunk.subarray(0, -CHECKSUM_LENGTH));
    await this.write(chunk.subarray(-CHECKSUM_LENGTH));
  }

  async end(): Promise<void> {
    if (!this.stream.destroyed) this.stream.end();
    await this.ended;
    if (this.failure) throw this.failure.error;
  }

  close(): void {
    this.stream.destroy();
  }

  private async write(bytes: Buffer): Promise<void> {
    if (!this.stream.destroyed && bytes.length > 0) {
      await new Promise<void>((resolve) => {
        const done = (): void => {
          this.stream.off('close', done);
          resolve();
        };
        this.stream.on('close', done).write(bytes, done);
      });
    }
    if (this.stream.destroyed) await this.end();
  }
}
