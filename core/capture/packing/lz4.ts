import type Lz4 from 'lz4-napi';
import loadXxhash, { type XXHashAPI } from 'xxhash-wasm';
import { UserError } from '../../base/errors.ts';
import type { ByteReader } from '../byte-reader.ts';
import { requireLibrary } from '../../base/on-first-use.ts';
import { cutOff, damaged } from './broken-stream.ts';

const Magic = { frame: 0x184d2204, legacy: 0x184c2102, skippable: 0x184d2a50 } as const;
const Flag = { independent: 0x20, blockChecksum: 0x10, contentSize: 8, contentChecksum: 4, dictionary: 1 } as const;
const VERSION = 1;
const STORED = 0x8000_0000;
const HISTORY_LENGTH = 64 * 1024;
const LEGACY_BLOCK_LENGTH = 8 * 1024 * 1024;
/** What a legacy block that doesn't compress grows to. A longer one is the next magic number. */
const LONGEST_LEGACY_BLOCK = LEGACY_BLOCK_LENGTH + Math.floor(LEGACY_BLOCK_LENGTH / 255) + 16;
const CHUNK_LENGTH = 256 * 1024;

let xxhash: Promise<XXHashAPI> | undefined;

function loadLibrary(name: string): typeof Lz4 {
  try {
    return requireLibrary('lz4-napi');
  } catch {
    throw new UserError(`${name} needs lz4-napi, which doesn't load on this system; pipe it in with: lz4 -dc FILE`);
  }
}

/** The library unpacks a block or a whole file, so this walks the frames and hands it their blocks. */
class Lz4Frames {
  constructor(
    private readonly input: ByteReader,
    private readonly library: typeof Lz4,
    private readonly hashes: XXHashAPI,
  ) {}

  async *blocks(): AsyncGenerator<Buffer> {
    while ((await this.input.peek(1)).length > 0) {
      const magic = await this.word();
      if (magic === Magic.frame) yield* this.frame();
      else if (magic === Magic.legacy) yield* this.legacyFrame();
      else if (magic >>> 4 === Magic.skippable >>> 4) await this.skip(await this.word());
      else throw damaged('lz4', this.input.offset - 4);
    }
  }

  private async *frame(): AsyncGenerator<Buffer> {
    const { flags, blockLength } = await this.descriptor();
    const content = flags & Flag.contentChecksum ? this.hashes.create32() : undefined;
    let history: Buffer | undefined;
    for (let word; (word = await this.word()) !== 0;) {
      const { offset } = this.input;
      const length = word & ~STORED;
      if (length > blockLength) throw damaged('lz4', offset - 4);
      const bytes = await this.take(length + (flags & Flag.blockChecksum ? 4 : 0));
      const data = bytes.subarray(0, length);
      if (bytes.length > length && bytes.readUInt32LE(length) !== this.hashes.h32Raw(data))
        throw damaged('lz4', offset);
      const block = word & STORED ? data : this.unpack(data, blockLength, offset, history);
      if (!(flags & Flag.independent)) {
        history = Buffer.concat([...(history ? [history] : []), block.subarray(-HISTORY_LENGTH)]);
        history = history.subarray(-HISTORY_LENGTH);
      }
      content?.update(block);
      yield block;
    }
    if (content && (await this.word()) !== content.digest()) throw damaged('lz4', this.input.offset - 4);
  }

  private async descriptor(): Promise<{ flags: number; blockLength: number }> {
    const { offset } = this.input;
    const [flags] = await this.input.peek(1);
    const bytes = await this.take(3 + (flags & Flag.contentSize ? 8 : 0) + (flags & Flag.dictionary ? 4 : 0));
    const isSound = ((this.hashes.h32Raw(bytes.subarray(0, -1)) >>> 8) & 0xff) === bytes.at(-1);
    if (flags >> 6 !== VERSION || !isSound) throw damaged('lz4', offset);
    return { flags, blockLength: 1 << (8 + 2 * ((bytes[1] >> 4) & 7)) };
  }

  private async *legacyFrame(): AsyncGenerator<Buffer> {
    for (let next; (next = await this.input.peek(4)).length === 4 && next.readUInt32LE() <= LONGEST_LEGACY_BLOCK;) {
      const { offset } = this.input;
      yield this.unpack(await this.take(await this.word()), LEGACY_BLOCK_LENGTH, offset);
    }
  }

  private unpack(data: Buffer, mostOctets: number, offset: number, history?: Buffer): Buffer {
    const sized = Buffer.allocUnsafe(4 + data.length);
    data.copy(sized, sized.writeUInt32LE(mostOctets));
    try {
      return this.library.uncompressSync(sized, history);
    } catch {
      throw damaged('lz4', offset);
    }
  }

  private async skip(length: number): Promise<void> {
    for (let left = length; left > 0; left -= CHUNK_LENGTH) await this.take(Math.min(left, CHUNK_LENGTH));
  }

  private async word(): Promise<number> {
    return (await this.take(4)).readUInt32LE();
  }

  private async take(length: number): Promise<Buffer> {
    const bytes = await this.input.take(length);
    if (bytes.length < length) throw cutOff('lz4', this.input.offset);
    return bytes;
  }
}

export async function* unpackLz4(input: ByteReader, name: string): AsyncGenerator<Buffer> {
  const frames = new Lz4Frames(input, loadLibrary(name), await (xxhash ??= loadXxhash()));
  for await (const block of frames.blocks()) {
    for (let at = 0; at < block.length; at += CHUNK_LENGTH) yield block.subarray(at, at + CHUNK_LENGTH);
  }
}
