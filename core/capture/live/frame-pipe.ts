import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { PIPE_LENGTH, RING_BLOCK_LENGTH } from '../helper/protocol.ts';
import { libc } from '../native.ts';

const O_CLOEXEC = 0x8_0000;
const F_SETPIPE_SZ = 1031;

/** Where the reader would like its next chunk, if it cares. */
export type Room = () => Buffer | undefined;

interface FramePipe {
  /** The helper's stdout. The caller closes it. */
  readonly input: number;
  /** Each of its chunks overwrites the one before. */
  readonly output: Readable;
}

/**
 * Node's own pipes hold little, and come in a new buffer for each 64 KB, whose collection takes longer than counting
 * the frames. Undefined on systems other than Linux, and where koffi can't load.
 */
export function openFramePipe(room?: Room): FramePipe | undefined {
  const ends = new Int32Array(2);
  try {
    if (process.platform !== 'linux' || libc().func('int pipe2(void *, int)')(ends, O_CLOEXEC) < 0) return undefined;
  } catch {
    return undefined;
  }
  // If that is refused, the pipe keeps its usual size.
  libc().func('int fcntl(int, int, int)')(ends[0], F_SETPIPE_SZ, PIPE_LENGTH);
  const own = Buffer.allocUnsafeSlow(RING_BLOCK_LENGTH);
  const buffer = (): Buffer => room?.() ?? own;
  const callback = (length: number, into: Buffer): boolean => (output.emit('data', into.subarray(0, length)), true);
  const options = { fd: ends[0], writable: false, onread: { buffer, callback } };
  const output: Socket = new Socket(options);
  return { input: ends[1], output };
}
