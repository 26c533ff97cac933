import { closeSync, constants, fstat, open, openSync, readSync, stat, type Stats } from 'node:fs';
import { addAbortSignal, type Readable } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { codeOf, messageOf, UserError } from '../base/errors.ts';
import { mustGiveWay } from '../base/time/precedence.ts';

/** Fits the processor's second-level cache. */
const CHUNK_LENGTH = 256 * 1024;
/** malloc puts a large block 16 octets past a page boundary, where some AMD processors copy from a page five times slower. */
const CHUNK_OFFSET = 240;
/** How long a read keeps the event loop waiting. */
export const TURN_MS = 4;
const STDIN = 0;
/** Files beyond these are opened anew for every read, so that any number can be merged within the limit of open files. */
const MOST_HELD_OPEN = 32;

let heldOpen = 0;

/** A capture's bytes. A chunk is valid until the next one is asked for; leaving the loop closes the input. */
export interface Input {
  readonly totalBytes: number | undefined;
  readonly chunks: Iterable<Buffer> | AsyncIterable<Buffer>;
  /** For a file with a name: fills the buffer from an offset, and returns how much there was. */
  readonly readInto?: (buffer: Buffer, offset: number) => number;
}

export const isStdin = (path: string): boolean => path === '-' || path === '/dev/stdin';

export const inputName = (path: string): string => (isStdin(path) ? 'standard input' : path);

export function readError(path: string, error: unknown): UserError {
  const name = inputName(path);
  switch (codeOf(error)) {
    case 'ENOENT':
    case 'ENOTDIR':
      return new UserError(`${name}: no such file; check the path`);
    case 'EACCES':
    case 'EPERM':
      return new UserError(`${name}: permission denied; ask its owner for read access, or use a copy`);
    default:
      return new UserError(`${name} can't be read: ${messageOf(error)}`);
  }
}

/** Finds out what the path is without opening it, since opening a named pipe disturbs its writer. */
export async function inspectInput(path: string): Promise<Stats> {
  const stats = await (isStdin(path) ? promisify(fstat)(STDIN) : promisify(stat)(path)).catch((error: unknown) => {
    throw readError(path, error);
  });
  if (stats.isDirectory()) throw new UserError(`${inputName(path)} is a folder; name a capture file in it`);
  if (isStdin(path) && stats.isCharacterDevice() && process.stdin.isTTY) {
    throw new UserError('standard input is a terminal; pipe a capture in, as in: tcpdump -U -w - | remora report -');
  }
  return stats;
}

function readFileAt(path: string, buffer: Buffer, offset: number): number {
  let fd: number | undefined;
  try {
    return readSync((fd = openSync(path, 'r')), buffer, 0, buffer.length, offset);
  } catch (error) {
    throw readError(path, error);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/**
 * Reads on this thread, so that the frames are in its cache when they are counted. Reading ahead on another thread
 * measured no faster.
 */
function* chunksOf(read: (buffer: Buffer, offset: number) => number, chunkLength: number): Generator<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_OFFSET + chunkLength).subarray(CHUNK_OFFSET);
  for (let offset = 0, length; (length = read(buffer, offset)) > 0; offset += length) {
    yield length === chunkLength ? buffer : buffer.subarray(0, length);
  }
}

function* heldChunks(path: string, chunkLength: number): Generator<Buffer> {
  let fd = STDIN;
  heldOpen++;
  try {
    if (!isStdin(path)) fd = openSync(path, 'r');
    yield* chunksOf((buffer) => readSync(fd, buffer), chunkLength);
  } catch (error) {
    throw readError(path, error);
  } finally {
    heldOpen--;
    if (fd !== STDIN) closeSync(fd);
  }
}

async function* streamChunks(path: string, stream: Readable, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  try {
    yield* signal ? addAbortSignal(signal, stream) : stream;
  } catch (error) {
    if (!signal?.aborted) throw readError(path, error);
  }
}

/** Lets the event loop turn now and then. Even a pipe needs that: Node reads 2 MB of a full one before it looks up. */
export async function* inTurns(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let turnEnd = 0;
  for await (const chunk of chunks) {
    yield chunk;
    if (performance.now() < turnEnd) continue;
    const since = performance.now();
    await setImmediate();
    while (mustGiveWay(since)) await setTimeout(1);
    turnEnd = performance.now() + TURN_MS;
  }
}

export async function openInput(path: string, signal?: AbortSignal, chunkLength = CHUNK_LENGTH): Promise<Input> {
  const stats = await inspectInput(path);
  const totalBytes = stats.isFile() ? stats.size : undefined;
  if (isStdin(path) && !stats.isFile()) return { totalBytes, chunks: streamChunks(path, process.stdin, signal) };
  if (stats.isFIFO()) {
    // A blocking read of a silent pipe could not be cancelled, and would keep the process from ending.
    const fd = await promisify(open)(path, constants.O_RDONLY | constants.O_NONBLOCK).catch((error: unknown) => {
      throw readError(path, error);
    });
    const { Socket } = await import('node:net');
    return { totalBytes, chunks: streamChunks(path, new Socket({ fd, writable: false }), signal) };
  }
  if (isStdin(path) || !stats.isFile()) return { totalBytes, chunks: heldChunks(path, chunkLength) };
  const readInto = (buffer: Buffer, offset: number): number => readFileAt(path, buffer, offset);
  const chunks = heldOpen < MOST_HELD_OPEN ? heldChunks(path, chunkLength) : chunksOf(readInto, chunkLength);
  return { totalBytes, chunks, readInto };
}
