import { UserError } from '../base/errors.ts';
import { formatCount } from '../base/text/units.ts';
import { ByteReader } from './byte-reader.ts';
import { CaptureParser, type ParserEvents } from './capture-parser.ts';
import { startsNetmon } from './formats/recognize.ts';
import { type Input, inputName, inTurns, openInput, TURN_MS } from './input.ts';
import type { PacketSink } from './packet.ts';
import { BrokenStream } from './packing/broken-stream.ts';
import { type Packing, PACKING_MAGIC_LENGTH, packingOf } from './packing/packings.ts';

export interface FileOptions extends ParserEvents {
  /** Aborting ends the read early, without an error. */
  signal?: AbortSignal;
  onWarning?(text: string): void;
}

function keptFrames(frames: number): string {
  if (frames === 0) return 'no frames come before that';
  return `kept the ${frames === 1 ? 'frame' : `${formatCount(frames)} frames`} before that`;
}

/** One file, pipe or stdin (`-`), unpacked and parsed a chunk at a time. */
export class CaptureFile {
  readonly parser: CaptureParser;
  /** Of the file as it is stored. */
  bytesRead = 0;
  totalBytes: number | undefined;
  packing: Packing | undefined;
  /** Whether the parser's offsets are the file's, so that records can be read back from it. */
  isPlain = false;
  /** What the parser is being given. Packets that lie in it are valid until the next `advance`. */
  chunk: Buffer | undefined;
  /** From the file to the parser; each reads from the one before. */
  private readonly stages: ByteReader[] = [];
  private convertedShare: number | undefined;
  /** What the only stage of a plain file reads from. */
  private plainChunks: Iterator<Buffer> | undefined;

  constructor(
    readonly path: string,
    sink: PacketSink,
    private readonly options: FileOptions = {},
    private readonly chunkLength?: number,
  ) {
    this.parser = new CaptureParser(inputName(path), sink, options);
  }

  /** Gives the sink the frames of one more chunk. False once the file has ended; `close` it then. */
  async advance(): Promise<boolean> {
    const { parser, stages } = this;
    const { signal } = this.options;
    let fault: string | undefined;
    try {
      if (stages.length === 0) await this.open();
      this.chunk = await stages[stages.length - 1].some();
      if (signal?.aborted) return false;
      this.bytesRead = Math.round((this.convertedShare ?? 0) * (this.totalBytes ?? 0)) || stages[0].offset;
      if (this.chunk.length === 0) parser.end();
      else parser.push(this.chunk);
      if (signal?.aborted) return false;
      if (this.chunk.length > 0 && parser.problem === undefined) return true;
    } catch (error) {
      if (!(error instanceof BrokenStream)) throw error;
      if (signal?.aborted) return false;
      if (!parser.isRecognized) {
        throw new UserError(`${parser.name} ${error.message}, before any capture starts; get a fresh copy`);
      }
      fault = error.message;
    }
    const problem = parser.problem ?? fault;
    if (problem !== undefined) this.warn(`${problem}; ${keptFrames(parser.frames)}`);
    else if (parser.length === 0) this.warn('is empty');
    return false;
  }

  /** Reads on in a plain file for a turn, without the promises that `advance` spends on a chunk. False if it read none. */
  hurry(): boolean {
    const { plainChunks, parser, stages, options, bytesRead } = this;
    const turnEnd = performance.now() + TURN_MS;
    while (plainChunks && parser.problem === undefined && !options.signal?.aborted && performance.now() < turnEnd) {
      const next = plainChunks.next();
      if (next.done) break;
      this.bytesRead = stages[0].offset += next.value.length;
      parser.push((this.chunk = next.value));
    }
    return this.bytesRead > bytesRead;
  }

  async close(): Promise<void> {
    this.chunk = undefined;
    for (const stage of this.stages.splice(0).reverse()) await stage.close();
    this.parser.release();
  }

  private async open(): Promise<void> {
    const input = await openInput(this.path, this.options.signal, this.chunkLength);
    this.totalBytes = input.totalBytes;
    let bytes = this.addStage(input.chunks);
    this.packing = packingOf(await bytes.peek(PACKING_MAGIC_LENGTH));
    if (this.packing) bytes = this.addStage((await this.packing.load())(bytes, this.parser.name));
    if (startsNetmon(await bytes.peek(PACKING_MAGIC_LENGTH))) await this.convertNetmon(bytes, input);
    this.isPlain = this.stages.length === 1 && input.readInto !== undefined;
    if (this.isPlain && Symbol.iterator in input.chunks) this.plainChunks = input.chunks[Symbol.iterator]();
  }

  private async convertNetmon(bytes: ByteReader, { readInto, totalBytes: length = 0 }: Input): Promise<void> {
    const { netmonAsPcapng } = await import('./netmon-input.ts');
    const inPlace = readInto && !this.packing ? { readInto, length } : undefined;
    const onProgress = (share: number): void => void (this.convertedShare = inPlace && share);
    this.addStage(netmonAsPcapng(bytes, inPlace, onProgress, (predicate) => this.warn(predicate)));
  }

  private addStage(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): ByteReader {
    const stage = new ByteReader(inTurns(chunks));
    this.stages.push(stage);
    return stage;
  }

  private warn(predicate: string): void {
    this.options.onWarning?.(`${this.parser.name} ${predicate}`);
  }
}
