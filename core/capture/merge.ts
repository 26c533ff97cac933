import { UserError } from '../base/errors.ts';
import { CaptureFile, type FileOptions } from './capture-file.ts';
import { Packet, type PacketSink } from './packet.ts';
import type { Member } from './survey.ts';

/** Each open file holds a chunk, so they are shorter where many files overlap. */
const FEW_FILES = 16;
const SHORT_CHUNK_LENGTH = 16 * 1024;
const MOST_COSTLY_FILES = 64;

function copyRecord(from: Packet, to: Packet): void {
  to.bytes = from.bytes;
  to.view = from.view;
  to.start = from.start;
  to.capturedLength = from.capturedLength;
  to.originalLength = from.originalLength;
  to.seconds = from.seconds;
  to.nanoseconds = from.nanoseconds;
  to.linkType = from.linkType;
  to.fcsLength = from.fcsLength;
  to.errors = from.errors;
  to.interfaceId = from.interfaceId;
}

/** A file of the set, and the frames that have been parsed from it before their turn. */
class Lane {
  /** The time of its next frame. */
  seconds: number;
  nanoseconds: number;
  file: CaptureFile | undefined;
  hasEnded = false;
  private waiting: Packet[] = [];
  private first = 0;
  private end = 0;

  /** Of frames with one time, those of the lower `rank` come first. */
  constructor(
    readonly member: Member,
    readonly rank: number,
  ) {
    this.seconds = member.seconds;
    this.nanoseconds = member.nanoseconds;
  }

  get isEmpty(): boolean {
    return this.first === this.end;
  }

  hold(packet: Packet): void {
    if (this.isEmpty) {
      this.first = this.end = 0;
      this.moveTo(packet);
    }
    const copy = (this.waiting[this.end++] ??= new Packet());
    copyRecord(packet, copy);
    if (packet.bytes === this.file?.chunk) return;
    // The parser has pieced this frame together in a buffer that it uses again.
    copy.useBytes(Buffer.from(packet.bytes.subarray(packet.start, packet.start + packet.capturedLength)));
    copy.start = 0;
  }

  take(): Packet {
    const packet = this.waiting[this.first++];
    if (!this.isEmpty) this.moveTo(this.waiting[this.first]);
    return packet;
  }

  private moveTo({ seconds, nanoseconds }: Packet): void {
    this.seconds = seconds;
    this.nanoseconds = nanoseconds;
  }
}

const precedes = (time: Pick<Packet, 'seconds' | 'nanoseconds'>, rank: number, other: Lane): boolean =>
  (time.seconds - other.seconds || time.nanoseconds - other.nanoseconds || rank - other.rank) < 0;

/** A binary heap of the lanes that wait for their turn. */
class Turns {
  /** The lanes must be in order. */
  constructor(private readonly heap: Lane[]) {}

  get next(): Lane | undefined {
    return this.heap[0];
  }

  /** Takes out the next lane, and puts in another if one is given. */
  swap(lane?: Lane): Lane | undefined {
    const { heap, next } = this;
    const sinking = lane ?? heap.pop();
    if (!sinking || heap.length === 0) return next;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child + 1].rank, heap[child])) child++;
      if (precedes(sinking, sinking.rank, heap[child])) break;
      heap[at] = heap[child];
    }
    heap[at] = sinking;
    return next;
  }
}

/**
 * Gives the sink the frames of several files, always the earliest of their next ones. A file is opened when its first
 * frame is due, so a rotated set is read one file at a time, and straight from the parser.
 */
export class Merge {
  /** While the sink runs: the file whose parser is at this frame, unless the frame had to wait. */
  origin: CaptureFile | undefined;
  frames = 0;
  bytesRead = 0;
  private readonly turns: Turns;
  private readonly open = new Set<CaptureFile>();

  constructor(
    members: readonly Member[],
    private readonly sink: PacketSink,
    private readonly optionsForFile: () => FileOptions,
  ) {
    this.turns = new Turns(members.map((member, rank) => new Lane(member, rank)));
  }

  async run(signal: AbortSignal | undefined, onChunk: () => void): Promise<void> {
    try {
      for (let lane = this.turns.swap(); lane && !signal?.aborted;) {
        if (!lane.isEmpty) {
          lane = this.drain(lane);
        } else if (lane.hasEnded) {
          await this.close(lane);
          lane = this.turns.swap();
        } else {
          await this.advance(lane);
          onChunk();
        }
      }
    } finally {
      for (const file of this.open) await file.close();
    }
  }

  /** Hands on waiting frames until a lane runs out, and returns that lane. */
  private drain(from: Lane): Lane {
    const { turns, sink } = this;
    this.origin = undefined;
    let lane = from;
    while (!lane.isEmpty) {
      const { next } = turns;
      if (next && !precedes(lane, lane.rank, next)) {
        turns.swap(lane);
        lane = next;
      } else {
        this.frames++;
        sink(lane.take());
      }
    }
    return lane;
  }

  private async advance(lane: Lane): Promise<void> {
    const isNew = lane.file === undefined;
    const file = (this.origin = lane.file ??= this.fileFor(lane));
    const before = file.bytesRead;
    lane.hasEnded = !(await file.advance());
    this.bytesRead += file.bytesRead - before;
    if (isNew && [...this.open].filter(({ packing }) => packing?.isCostly).length > MOST_COSTLY_FILES) {
      throw new UserError(
        `over ${MOST_COSTLY_FILES} files in zstd, xz or lz4 cover the same time, which takes too much memory; ` +
          'unpack them first, or merge fewer at once with "remora extract"',
      );
    }
  }

  private fileFor(lane: Lane): CaptureFile {
    const { turns, sink } = this;
    const offer: PacketSink = (packet) => {
      const { next } = turns;
      if (!lane.isEmpty || (next && !precedes(packet, lane.rank, next))) return lane.hold(packet);
      this.frames++;
      sink(packet);
    };
    const chunkLength = this.open.size < FEW_FILES ? undefined : SHORT_CHUNK_LENGTH;
    const file = new CaptureFile(lane.member.path, offer, this.optionsForFile(), chunkLength);
    this.open.add(file);
    return file;
  }

  private async close({ file }: Lane): Promise<void> {
    if (file && this.open.delete(file)) await file.close();
  }
}
