import { UserError } from '../base/errors.ts';
import { formatCount } from '../base/text/units.ts';
import { CaptureParser, type ParserEvents } from './capture-parser.ts';
import type { Gunzip } from './gunzip.ts';
import { inputName, inspectInput, openInput } from './input.ts';
import type { PacketSink } from './packet.ts';

export interface ReadOptions {
  /** Aborting ends the read early, without an error. */
  signal?: AbortSignal;
  /** Called after every chunk. Both figures are of the file as it is stored. */
  onProgress?(bytesRead: number, totalBytes: number | undefined): void;
  onWarning?(text: string): void;
  /** Sees the uncompressed stream before the parser does. The chunk is reused afterwards. */
  onChunk?(chunk: Buffer, isCompressed: boolean): void;
}

/** No capture format starts with the first octet of gzip's magic number; zlib checks the second. */
const GZIP_FIRST_OCTET = 0x1f;
const GZIP_SECOND_OCTET = 0x8b;

const startsGzip = (chunk: Buffer): boolean =>
  chunk[0] === GZIP_FIRST_OCTET && (chunk.length === 1 || chunk[1] === GZIP_SECOND_OCTET);

function keptFrames(frames: number): string {
  if (frames === 0) return 'no frames come before that';
  return `kept the ${frames === 1 ? 'frame' : `${formatCount(frames)} frames`} before that`;
}

/** Feeds a file, a pipe or stdin (`-`), plain or gzipped, to a parser that the caller keeps. */
export async function readInto(path: string, parser: CaptureParser, options: ReadOptions = {}): Promise<void> {
  const { signal } = options;
  const input = await openInput(path, signal);
  let gunzip: Gunzip | undefined;
  let bytesRead = 0;
  const wantsMore = (): boolean => !signal?.aborted && parser.problem === undefined && gunzip?.problem === undefined;
  const consume = (chunk: Buffer): boolean => {
    options.onChunk?.(chunk, gunzip !== undefined);
    parser.push(chunk);
    return wantsMore();
  };
  try {
    for await (const chunk of input.chunks) {
      if (signal?.aborted) break;
      if (bytesRead === 0 && startsGzip(chunk)) gunzip = new (await import('./gunzip.ts')).Gunzip(consume);
      if (gunzip) await gunzip.push(chunk);
      else consume(chunk);
      bytesRead += chunk.length;
      options.onProgress?.(bytesRead, input.totalBytes);
      if (!wantsMore()) break;
    }
    if (wantsMore()) await gunzip?.end();
  } finally {
    gunzip?.close();
  }
  if (signal?.aborted) return;
  if (gunzip?.problem !== undefined && !parser.isRecognized) {
    throw new UserError(`${parser.name} ${gunzip.problem}, before any capture starts; get a fresh copy`);
  }
  if (gunzip?.problem === undefined) parser.end();
  const problem = parser.problem ?? gunzip?.problem;
  if (problem !== undefined) options.onWarning?.(`${parser.name} ${problem}; ${keptFrames(parser.frames)}`);
  else if (parser.length === 0) options.onWarning?.(`${parser.name} is empty`);
}

/** Gives the sink every frame of a capture. A cut or damaged one gives what comes before, and a warning. */
export async function readCapture(
  path: string,
  sink: PacketSink,
  options: ReadOptions & ParserEvents = {},
): Promise<{ frames: number }> {
  const parser = new CaptureParser(inputName(path), sink, options);
  await readInto(path, parser, options);
  return { frames: parser.frames };
}

/** Throws what `readCapture` would for a path that is no capture, from the file's start alone. Leaves pipes unread. */
export async function checkCapture(path: string): Promise<void> {
  const stats = await inspectInput(path);
  if (inputName(path) !== path || !stats.isFile()) return;
  const enough = new AbortController();
  await readCapture(path, () => undefined, { signal: enough.signal, onInterface: () => enough.abort() });
}
