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
const Result = { end: 1, uncheckable: 2, noMemory: 3, overLimit: 4, unknownOptions: 6, stalled: 8 } as const;
const MOST_IDLE_OCTETS = 96 * 1024 * 1024;
const UNSUPPORTED: readonly number[] = [Result.uncheckable, Result.noMemory, Result.overLimit, Result.unknownOptions];

/** Making an instance takes longer than reading a small file. */
let idle: XzEmbedded | undefined;
let loading: Promise<XzEmbedded> | undefined;

/**
 * The package's own stream lets one file be read at a time, which would stall a merge. So each open file gets
 * an instance of its decoder.
 */
function load(): Promise<XzEmbedded> {
  const loader = xzDecompress.XzReadableStream as unknown as Loader;
  // One after another, since the package hands the instance over in a static field.
  const next = async (): Promise<XzEmbedded> => {
    await loader._getModuleInstance();
    return loader._moduleInstance.exports;
  };
  return (loading = loading ? loading.then(next, next) : next());
}

export async function* unpackXz(input: ByteReader, name: string): AsyncGenerator<Buffer> {
  const spare = idle;
  idle = undefined;
  const xz = spare ?? (await load());
  const context = xz.create_context();
  try {
    yield* unpack(xz, context, input, name);
  } finally {
    xz.destroy_context(context);
    idle = xz.memory.buffer.byteLength < MOST_IDLE_OCTETS ? xz : undefined;
  }
}

async function* unpack(xz: XzEmbedded, context: number, input: ByteReader, name: string): AsyncGenerator<Buffer> {
  const words = (): Uint32Array => new Uint32Array(xz.memory.buffer, context, Word.given + 1);
  const room = words()[Word.room];
  for (;;) {
    // No input tells the decoder that no further stream follows.
    const chunk = await input.some(room);
    new Uint8Array(xz.memory.buffer).set(chunk, words()[Word.input]);
    xz.supply_input(context, chunk.length);
    for (let taken = 0, length = room; taken < chunk.length || length === room; taken = words()[Word.taken]) {
      words()[Word.given] = 0;
      const result = xz.get_next_output(context);
      if (UNSUPPORTED.includes(result)) {
        throw new UserError(`${name} uses xz options that Remora can't unpack; pipe it in with: xz -dc FILE`);
      }
      length = words()[Word.given];
      yield Buffer.from(xz.memory.buffer, words()[Word.output], length);
      if (result === Result.end) return;
      if (chunk.length === 0 && length < room) throw cutOff('xz', input.offset);
      if (result > Result.end && result !== Result.stalled) throw damaged('xz', input.offset - chunk.length + taken);
    }
  }
}
