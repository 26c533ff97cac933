import { closeSync, constants, fstat, open, readSync, stat, type Stats } from 'node:fs';
import { addAbortSignal, type Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { codeOf, messageOf, UserError } from '../base/errors.ts';

/** Fits the processor's second-level cache. */
const CHUNK_LENGTH = 256 * 1024;
/** malloc puts a large block 16 octets past a page boundary, where some AMD processors copy from a page five times slower. */
const CHUNK_OFFSET = 240;
/** How long a read keeps the event loop waiting. */
const TURN_MS = 4;
const STDIN = 0;

/** A capture's bytes. A chunk is valid until the next one is asked for; leaving the loop closes the input. */
export interface Input {
  readonly totalBytes: number | undefined;
  readonly chunks: AsyncIterable<Buffer>;
}

const isStdin = (path: string): boolean => path === '-' || path === '/dev/stdin';

export const inputName = (path: string): string => (isStdin(path) ? 'standard input' : path);

function readError(path: string, error: unknown): UserError {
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

/**
 * Reads on this thread, so that the frames are in its cache when they are counted. Reading ahead on another thread
 * measured no faster.
 */
function* fileChunks(path: string, fd: number): Generator<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_OFFSET + CHUNK_LENGTH).subarray(CHUNK_OFFSET);
  try {
    for (let length; (length = readSync(fd, buffer)) > 0;)
      yield length === CHUNK_LENGTH ? buffer : buffer.subarray(0, length);
  } catch (error) {
    throw readError(path, error);
  } finally {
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
async function* inTurns(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let turnEnd = 0;
  for await (const chunk of chunks) {
    yield chunk;
    if (performance.now() < turnEnd) continue;
    await setImmediate();
    turnEnd = performance.now() + TURN_MS;
  }
}

export async function openInput(path: string, signal?: AbortSignal): Promise<Input> {
  const stats = await inspectInput(path);
  const totalBytes = stats.isFile() ? stats.size : undefined;
  if (isStdin(path)) {
    return {
      totalBytes,
      chunks: inTurns(stats.isFile() ? fileChunks(path, STDIN) : streamChunks(path, process.stdin, signal)),
    };
  }
  // A blocking read of a silent pipe could not be cancelled, and would keep the process from ending.
  const flags = constants.O_RDONLY | (stats.isFIFO() ? constants.O_NONBLOCK : 0);
  const fd = await promisify(open)(path, flags).catch((error: unknown) => {
    throw readError(path, error);
  });
  if (!stats.isFIFO()) return { totalBytes, chunks: inTurns(fileChunks(path, fd)) };
  const { Socket } = await import('node:net');
  return { totalBytes, chunks: inTurns(streamChunks(path, new Socket({ fd, writable: false }), signal)) };
}
