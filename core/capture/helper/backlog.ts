import { koffi, libc } from '../native.ts';
import { quit, STDOUT } from './backend.ts';
import { PIPE_LENGTH } from './protocol.ts';

/** A second of a link of 2 Gbit/s, which is how long a probe that has been idle takes to reach its full speed. */
const MOST_BYTES = 256 * 1024 * 1024;
const SHARE_OF_FREE_MEMORY = 1 / 8;
/** A full one holds more than the pipe does, whatever its last block has left unused. */
const CHUNK_LENGTH = 2 * PIPE_LENGTH;
/** One is being filled, one sent, and one read. */
const FEWEST_CHUNKS = 3;
const READ_AND_WRITE = 3;
/** Private, anonymous, and filled with pages at once. */
const MAP_OWN = 0x8022;
const SPLICE_F_NONBLOCK = 2;
const F_SETFL = 4;
const O_NONBLOCK = 0x800;
const EAGAIN = 11;

interface Chunk {
  readonly address: bigint;
  filled: number;
  sent: number;
}

/** Octets on their way to stdout. A pipe is lent their pages, so the reader's copy is the only other one. */
export class Backlog {
  /** Octets that have yet to be sent. */
  length = 0;
  private readonly map = libc().func('void *mmap(void *, size_t, int, int, int, long)');
  private readonly unmap = libc().func('int munmap(void *, size_t)');
  private readonly copy = libc().func('void *memcpy(void *, void *, size_t)');
  private readonly lend = libc().func('long vmsplice(int, void *, size_t, unsigned int)');
  private readonly write = libc().func('long write(int, void *, size_t)');
  /** A `struct iovec`. */
  private readonly span = new BigUint64Array(2);
  private readonly chunks: Chunk[] = [];
  /** Sent, but the pipe may still hold its pages. */
  private lent: bigint | undefined;
  private spare: bigint | undefined;
  private mostChunks = FEWEST_CHUNKS;
  private canLend = true;

  constructor() {
    libc().func('int fcntl(int, int, int)')(STDOUT, F_SETFL, O_NONBLOCK);
  }

  /** False if there is no room. */
  add(block: bigint, length: number): boolean {
    const last = this.chunks.at(-1);
    const chunk = last && last.filled + length <= CHUNK_LENGTH ? last : this.addChunk();
    if (!chunk) return false;
    this.copy(chunk.address + BigInt(chunk.filled), block, length);
    chunk.filled += length;
    this.length += length;
    return true;
  }

  /** Sends what stdout has room for, and tells whether that was all. */
  send(): boolean {
    while (this.length > 0) {
      const [chunk] = this.chunks;
      if (chunk.sent === chunk.filled) this.dropChunk();
      else {
        const sent = this.put(chunk.address + BigInt(chunk.sent), chunk.filled - chunk.sent);
        chunk.sent += sent;
        this.length -= sent;
        if (chunk.sent < chunk.filled) return false;
      }
    }
    return true;
  }

  private put(address: bigint, length: number): number {
    this.span[0] = address;
    this.span[1] = BigInt(length);
    const sent: number = this.canLend
      ? this.lend(STDOUT, this.span, 1, SPLICE_F_NONBLOCK)
      : this.write(STDOUT, address, length);
    if (sent >= 0 || koffi().errno() === EAGAIN) return Math.max(0, sent);
    if (!this.canLend) quit();
    // Stdout is no pipe, or a sandbox forbids the call.
    this.canLend = false;
    return 0;
  }

  private addChunk(): Chunk | undefined {
    if (this.chunks.length === FEWEST_CHUNKS) this.measureRoom();
    const address = this.spare ?? (this.chunks.length < this.mostChunks ? this.allocate() : undefined);
    if (address === undefined) return undefined;
    this.spare = undefined;
    this.chunks.push({ address, filled: 0, sent: 0 });
    return this.chunks.at(-1);
  }

  /** A whole chunk has gone through the pipe since the one before it, which has therefore been read. */
  private dropChunk(): void {
    if (this.spare !== undefined) this.unmap(this.spare, CHUNK_LENGTH);
    this.spare = this.lent;
    this.lent = this.chunks.shift()!.address;
  }

  private allocate(): bigint | undefined {
    const address: bigint = this.map(null, CHUNK_LENGTH, READ_AND_WRITE, MAP_OWN, -1, 0);
    return BigInt.asIntN(64, address) === -1n ? undefined : address;
  }

  private measureRoom(): void {
    const bytes = Math.min(MOST_BYTES, SHARE_OF_FREE_MEMORY * process.availableMemory());
    this.mostChunks = Math.max(FEWEST_CHUNKS, Math.floor(bytes / CHUNK_LENGTH));
  }
}
