import { ZSTDDecoder } from 'zstddec/stream';
import { UserError } from '../../base/errors.ts';
import type { ByteReader } from '../byte-reader.ts';
import { cutOff, damaged } from './broken-stream.ts';

/** The reference decoder's own functions, as WebAssembly exports them. */
interface Libzstd {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(length: number): number;
  free(address: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const STEP_LENGTH = 128 * 1024;
/** ZSTD_inBuffer and ZSTD_outBuffer are each an address, a length and a position. */
const CURSOR_LENGTH = 12;
const POSITION = 2;
const WINDOW_TOO_LARGE = -16;
const OUT_OF_MEMORY = -64;

let loading: Promise<Libzstd> | undefined;

/** The package's own loop ignores error codes, and never ends on a damaged file. So this takes its decoder alone. */
function load(): Promise<Libzstd> {
  return (loading ??= new Promise((resolve, reject) => {
    const decoder = new ZSTDDecoder();
    const setUp = decoder._init;
    decoder._init = (result: Parameters<typeof setUp>[0]): void => {
      setUp(result);
      resolve(result.instance.exports as unknown as Libzstd);
    };
    decoder.init().catch(reject);
  }));
}

export async function* unpackZstd(input: ByteReader, name: string): AsyncGenerator<Buffer> {
  const zstd = await load();
  const context = zstd.ZSTD_createDCtx();
  const inCursor = zstd.malloc(2 * (CURSOR_LENGTH + STEP_LENGTH)) >>> 0;
  const outCursor = inCursor + CURSOR_LENGTH;
  const inBytes = outCursor + CURSOR_LENGTH;
  const outBytes = inBytes + STEP_LENGTH;
  // Another file may make the memory grow, which empties every view of it.
  const output = Buffer.allocUnsafeSlow(STEP_LENGTH);
  const cursor = (address: number): Uint32Array => new Uint32Array(zstd.memory.buffer, address, 3);
  const tooLarge = (): UserError =>
    new UserError(`${name} takes too much memory to unpack; pipe it in with: zstd -dc --long=31 FILE`);
  try {
    if (context === 0 || inCursor === 0) throw tooLarge();
    let wanted = 0;
    for (let chunk; (chunk = await input.some(STEP_LENGTH)).length > 0;) {
      new Uint8Array(zstd.memory.buffer).set(chunk, inBytes);
      cursor(inCursor).set([inBytes, chunk.length, 0]);
      for (let taken = 0, isFull = false; taken < chunk.length || (isFull && wanted > 0);) {
        // The output of a step that fails is lost, so what may be the checksum gets a step of its own.
        cursor(inCursor)[1] = taken < chunk.length - 4 ? chunk.length - 4 : isFull && wanted > 0 ? taken : chunk.length;
        cursor(outCursor).set([outBytes, STEP_LENGTH, 0]);
        wanted = zstd.ZSTD_decompressStream(context, outCursor, inCursor);
        if (wanted === WINDOW_TOO_LARGE || wanted === OUT_OF_MEMORY) throw tooLarge();
        if (wanted < 0) throw damaged('zstd', input.offset - chunk.length + taken);
        taken = cursor(inCursor)[POSITION];
        const length = cursor(outCursor)[POSITION];
        isFull = length === STEP_LENGTH;
        output.set(new Uint8Array(zstd.memory.buffer, outBytes, length));
        yield output.subarray(0, length);
      }
    }
    if (wanted > 0) throw cutOff('zstd', input.offset);
  } finally {
    zstd.free(inCursor);
    zstd.ZSTD_freeDCtx(context);
  }
}
