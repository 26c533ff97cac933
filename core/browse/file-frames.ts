import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { CaptureParser } from '../capture/capture-parser.ts';
import { readInto } from '../capture/read-capture.ts';
import { codeOf, messageOf, UserError } from '../base/errors.ts';
import { firstWhere } from '../base/tables/search.ts';
import type { FrameStore, FrameVisitor, Provenance } from './frame-store.ts';
import { Spool } from './spool.ts';

/** Parsing this much again takes some microseconds, and a gigabyte needs 16,000 entries whatever its frames are. */
const BLOCK_LENGTH = 64 * 1024;

/** A run of whole records. */
interface Block {
  readonly firstFrame: number;
  readonly start: number;
  end: number;
}

function readError(path: string, error: unknown): UserError {
  const cause = codeOf(error) === 'ENOENT' ? 'it has been moved or deleted since it was opened' : messageOf(error);
  return new UserError(`can't read the packets of ${basename(path)}: ${cause}`);
}

/** The frames of a capture file. Only a sparse index is kept, and frames can be read while it is being built. */
export class FileFrames implements FrameStore {
  readonly first = 1;
  last = 0;
  progress = 0;
  warning: string | undefined;
  private readonly blocks: Block[] = [];
  private readonly parser: CaptureParser;
  private readonly closing = new AbortController();
  private readonly indexing: Promise<void>;
  private readonly descriptor: number;
  private spool: Spool | undefined;
  private drops = 0;
  private loaded: { readonly block: Block; readonly bytes: Buffer } | undefined;
  private room = Buffer.alloc(BLOCK_LENGTH);

  constructor(readonly path: string) {
    try {
      this.descriptor = openSync(path, 'r');
    } catch (error) {
      throw readError(path, error);
    }
    this.parser = new CaptureParser(basename(path), () => this.addRecord(), {
      onDrops: (frames) => (this.drops += frames),
    });
    this.indexing = this.index();
  }

  get provenance(): Provenance {
    return { interfaces: this.parser.interfaces, drops: this.drops };
  }

  indexed(): Promise<void> {
    return this.indexing;
  }

  scan(from: number, to: number, visit: FrameVisitor): number {
    if (this.closing.signal.aborted) throw new UserError(`${this.parser.name} has been closed`);
    const at = firstWhere(this.blocks.length, (i) => this.blocks[i].firstFrame > from) - 1;
    const block = this.blocks[at];
    const end = this.blocks.at(at + 1)?.firstFrame ?? this.last + 1;
    let number = block.firstFrame;
    const parser = this.parser.rewound(block.start, (packet) => {
      if (number >= from && number <= to) visit(packet, number);
      number++;
    });
    parser.push(this.load(block));
    if (number !== end) throw new UserError(`${this.parser.name} has changed since it was opened; open it again`);
    return Math.min(end, to + 1);
  }

  async close(): Promise<void> {
    if (this.closing.signal.aborted) return;
    this.closing.abort();
    await this.indexing;
    closeSync(this.descriptor);
    if (this.spool) closeSync(this.spool.descriptor);
  }

  private async index(): Promise<void> {
    try {
      await readInto(this.path, this.parser, {
        signal: this.closing.signal,
        onChunk: (chunk, isCompressed) => isCompressed && (this.spool ??= new Spool()).append(chunk),
        onProgress: (read, total = Infinity) => (this.progress = Math.min(read / total, 0.999)),
      });
    } catch (error) {
      this.warning = messageOf(error);
    }
    this.progress = 1;
  }

  private addRecord(): void {
    const start = this.parser.recordOffset;
    const end = start + this.parser.recordLength;
    const block = this.blocks.at(-1);
    this.last++;
    if (block && end - block.start <= BLOCK_LENGTH) block.end = end;
    else this.blocks.push({ firstFrame: this.last, start, end });
  }

  private load(block: Block): Buffer {
    const length = block.end - block.start;
    if (this.loaded?.block === block && this.loaded.bytes.length === length) return this.loaded.bytes;
    if (length > this.room.length) this.room = Buffer.alloc(length);
    try {
      const read = readSync(this.spool?.descriptor ?? this.descriptor, this.room, 0, length, block.start);
      this.loaded = { block, bytes: this.room.subarray(0, read) };
    } catch (error) {
      throw readError(this.path, error);
    }
    return this.loaded.bytes;
  }
}
