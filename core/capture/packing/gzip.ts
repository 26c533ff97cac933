import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { codeOf } from '../../base/errors.ts';
import type { ByteReader } from '../byte-reader.ts';
import { cutOff, damaged } from './broken-stream.ts';

/** A step's output is held whole, and can be a thousand times this. */
const STEP_LENGTH = 32 * 1024;
const OUTPUT_LENGTH = 128 * 1024;
const CHECKSUM_LENGTH = 8;

export async function* unpackGzip(input: ByteReader): AsyncGenerator<Buffer> {
  const output: Buffer[] = [];
  const stream = createGunzip({ chunkSize: OUTPUT_LENGTH }).on('data', (chunk: Buffer) => output.push(chunk));
  const failure = finished(stream).catch(codeOf);
  const write = (bytes: Buffer): Promise<void> =>
    new Promise((resolve) => {
      const done = (): void => {
        stream.off('close', done);
        resolve();
      };
      stream.on('close', done).write(bytes, done);
    });
  try {
    while (!stream.destroyed) {
      const chunk = await input.some();
      if (chunk.length === 0) break;
      // zlib discards the output of a step that fails, so what may be the checksum gets a step of its own.
      const tail = Math.max(0, chunk.length - CHECKSUM_LENGTH);
      for (let at = 0; at < chunk.length && !stream.destroyed;) {
        const end = at < tail ? Math.min(at + STEP_LENGTH, tail) : chunk.length;
        const ready = output.splice(0);
        const writing = write(chunk.subarray(at, end));
        yield* ready;
        await writing;
        at = end;
      }
      yield* output.splice(0);
    }
    if (!stream.destroyed) stream.end();
    const code = await failure;
    yield* output.splice(0);
    if (code?.startsWith('Z_')) throw (code === 'Z_BUF_ERROR' ? cutOff : damaged)('gzip', stream.bytesWritten);
  } finally {
    stream.destroy();
  }
}
