import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import type { CaptureFile } from '../capture/capture-file.ts';
import { captureName, type CapturePaths, kindOf, pathList } from '../capture/file-list.ts';
import type { Packet, PacketSink } from '../capture/packet.ts';
import { Reading } from '../capture/read-capture.ts';
import { codeOf, messageOf, UserError } from '../base/errors.ts';
import { firstWhere } from '../base/tables/search.ts';
import type { FrameStore, FrameVisitor, Provenance } from './frame-store.ts';
import { Spool } from './spool.ts';

/** Parsing this much again takes some microseconds, and a gigabyte needs 16,000 entries whatever its frames are. */
const BLOCK_LENGTH = 64 * 1024;
const MOST_OPEN_FILES = 4;

/** A run of whole records. */
interface Block {
  readonly place: CaptureFile | Spool;
  readonly firstFrame: number;
  readonly start: number;
  end: number;
}

function readError(path: string, error: unknown): UserError {
  const cause = codeOf(error) === 'ENOENT' ? 'it has been moved or deleted since it was opened' : messageOf(error);
  return new UserError(`can't read the packets of ${basename(path)}: ${cause}`);
}

/** The frames of capture files. Only a sparse index is kept, and frames can be read while it is being built. */
export class FileFrames implements FrameStore {
  readonly first = 1;
  last = 0;
  progress = 0;
  warning: string | undefined;
  /** Where the capture is one file. */
  readonly path: string | undefined;
  private readonly blocks: Block[] = [];
  private readonly reading: Reading;
  private readonly closing = new AbortController();
  private readonly indexing: Promise<void>;
  /** Oldest first. */
  private readonly descriptors = new Map<string, number>();
  private spool: Spool | undefined;
  private drops = 0;
  private loaded: { readonly block: Block; readonly bytes: Buffer } | undefined;
  private room = Buffer.alloc(BLOCK_LENGTH);

  constructor(private readonly paths: CapturePaths) {
    const [first, ...others] = pathList(paths);
    this.path = others.length === 0 && kindOf(first) !== 'folder' ? first : undefined;
    if (this.path !== undefined) this.descriptorOf(this.path);
    this.reading = new Reading(paths, (packet) => this.addRecord(packet), {
      signal: this.closing.signal,
      onDrops: (frames) => (this.drops += frames),
      onProgress: (read, total = Infinity) => (this.progress = Math.min(read / total, 0.999)),
    });
    this.indexing = this.index();
  }

  get isWhole(): boolean {
    return this.progress === 1;
  }

  get provenance(): Provenance {
    return { interfaces: this.reading.interfaces, drops: this.drops };
  }

  indexed(): Promise<void> {
    return this.indexing;
  }

  scan(from: number, to: number, visit: FrameVisitor): number {
    if (this.closing.signal.aborted) throw new UserError(`${captureName(this.paths)} has been closed`);
    const at = firstWhere(this.blocks.length, (i) => this.blocks[i].firstFrame > from) - 1;
    const { place, start, firstFrame } = this.blocks[at];
    const end = this.blocks.at(at + 1)?.firstFrame ?? this.last + 1;
    let number = firstFrame;
    const sink: PacketSink = (packet) => {
      if (number >= from && number <= to) visit(packet, number);
      number++;
    };
    const bytes = this.load(this.blocks[at]);
    if (place instanceof Spool) place.parse(bytes, sink);
    else place.parser.rewound(start, sink).push(bytes);
    if (number !== end) {
      const name = captureName(place instanceof Spool ? this.paths : place.path);
      throw new UserError(`${name} has changed since it was opened; open it again`);
    }
    return Math.min(end, to + 1);
  }

  async close(): Promise<void> {
    if (this.closing.signal.aborted) return;
    this.closing.abort();
    await this.indexing;
    for (const descriptor of this.descriptors.values()) closeSync(descriptor);
    this.spool?.close();
  }

  private async index(): Promise<void> {
    try {
      await this.reading.run();
    } catch (error) {
      this.warning = messageOf(error);
    }
    this.progress = 1;
  }

  private addRecord(packet: Packet): void {
    const { origin } = this.reading;
    if (origin?.isPlain) {
      const start = origin.parser.recordOffset;
      this.addToBlock(origin, start, start + origin.parser.recordLength);
    } else {
      const spool = (this.spool ??= new Spool());
      const start = spool.length;
      spool.add(packet);
      this.addToBlock(spool, start, spool.length);
    }
  }

  private addToBlock(place: Block['place'], start: number, end: number): void {
    const block = this.blocks.at(-1);
    this.last++;
    if (block?.place === place && end - block.start <= BLOCK_LENGTH) block.end = end;
    else this.blocks.push({ place, firstFrame: this.last, start, end });
  }

  private load(block: Block): Buffer {
    const length = block.end - block.start;
    if (this.loaded?.block === block && this.loaded.bytes.length === length) return this.loaded.bytes;
    if (length > this.room.length) this.room = Buffer.alloc(length);
    this.loaded = undefined;
    this.loaded = { block, bytes: this.room.subarray(0, this.read(block, this.room.subarray(0, length))) };
    return this.loaded.bytes;
  }

  private read({ place, start }: Block, bytes: Buffer): number {
    if (place instanceof Spool) return place.read(bytes, start);
    const descriptor = this.descriptorOf(place.path);
    try {
      return readSync(descriptor, bytes, 0, bytes.length, start);
    } catch (error) {
      throw readError(place.path, error);
    }
  }

  private descriptorOf(path: string): number {
    const known = this.descriptors.get(path);
    if (known !== undefined) return known;
    if (this.descriptors.size === MOST_OPEN_FILES) {
      const [[oldest, descriptor]] = this.descriptors;
      this.descriptors.delete(oldest);
      closeSync(descriptor);
    }
    try {
      const descriptor = openSync(path, 'r');
      this.descriptors.set(path, descriptor);
      return descriptor;
    } catch (error) {
      throw readError(path, error);
    }
  }
}
