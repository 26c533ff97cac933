import xzDecompress from 'xz-decompress';
import { UserError } from '../../base/errors.ts';
import type { ByteReader } from '../byte-reader.ts';
import { cutOff, damaged } from './broken-stream.ts';

/** XZ Embedded, as the package's WebAssembly exports it. */
interface XzEmbedded {
  readonly memory: { readonly buffer: ArrayBuffer };
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

interface Loader {
  _getModuleInstance(): Promise<void>;
  _moduleInstance: { readonly exports: XzEmbedded };
}

/** The 32-bit words that a context starts with. */
const Word = { room: 0, input: 1, taken: 2, output: 4, given: 5 } as const;
const Result = { ok: 0, end: 1, uncheckable: 2, noMemory: 3, overLimit: 4, unknownOptions: 6 } as const;
const UNSUPPORTED: readonly number[] = [Result.uncheckable, Result.noMemory, Result.overLimit, Result.unknownOptions];

/**
 * The package's own stream lets one file be read at a time, which would stall a merge, and stops after a file's first
 * stream. So each file gets an instance of its decoder.
 */
async function load(): Promise<XzEmbedded> {
  const loader = xzDecompress.XzReadableStream as unknown as Loader;
  await loader._getModuleInstance();
  return loader._moduleInstance.exports;
}

async function* unpackStream(xz: XzEmbedded, input: ByteReader, name: string): AsyncGenerator<Buffer> {
  const context = xz.create_context();
  const words = (): Uint32Array => new Uint32Array(xz.memory.buffer, context, Word.given + 1);
  const room = words()[Word.room];
  const output = Buffer.allocUnsafeSlow(room);
  for (let chunk; (chunk = await input.some(room)).length > 0;) {
    new Uint8Array(xz.memory.buffer).set(chunk, words()[Word.input]);
    xz.supply_input(context, chunk.length);
    for (let taken = 0, length = 0; taken < chunk.length || length === room;) {
      words()[Word.given] = 0;
      const result = xz.get_next_output(context);
      if (UNSUPPORTED.includes(result)) {
        throw new UserError(`${name} uses xz options that Remora can't unpack; pipe it in with: xz -dc FILE`);
      }
      length = words()[Word.given];
      output.set(new Uint8Array(xz.memory.buffer, words()[Word.output], length));
      yield output.subarray(0, length);
      if (result > Result.end) throw damaged('xz', input.offset - chunk.length + taken);
      taken = words()[Word.taken];
      if (result === Result.end) {
        xz.destroy_context(context);
        return input.giveBack(chunk.subarray(taken));
      }
    }
  }
  throw cutOff('xz', input.offset);
}

/** Skips the zeros that may follow a stream. */
async function hasAnotherStream(input: ByteReader): Promise<boolean> {
  for (let chunk; (chunk = await input.some()).length > 0;) {
    const start = chunk.findIndex((octet) => octet !== 0);
    if (start < 0) continue;
    input.giveBack(chunk.subarray(start));
    return true;
  }
  return false;
}

export async function* unpackXz(input: ByteReader, name: string): AsyncGenerator<Buffer> {
  const xz = await load();
  while (await hasAnotherStream(input)) yield* unpackStream(xz, input, name);
}
