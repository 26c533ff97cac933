import { libc } from '../native.ts';

/** A second of a link of 2 Gbit/s, which is how long a probe that has been idle takes to reach its full speed. */
const MOST_BYTES = 256 * 1024 * 1024;
const SHARE_OF_FREE_MEMORY = 1 / 8;
const READ_AND_WRITE = 3;
/** Private, anonymous, and filled with pages at once. */
const MAP_OWN = 0x8022;

/** Copies of the blocks that a full capture ring has no room for. Each has memory only while it waits. */
export class Overflow {
  private readonly map = libc().func('void *mmap(void *, size_t, int, int, int, long)');
  private readonly unmap = libc().func('int munmap(void *, size_t)');
  private readonly copy = libc().func('void *memcpy(void *, void *, size_t)');
  private readonly copies: { readonly address: bigint; readonly length: number }[] = [];
  private room = 0;

  get oldest(): bigint | undefined {
    return this.copies[0]?.address;
  }

  /** False if there is no room. */
  add(block: bigint, length: number): boolean {
    if (this.copies.length === 0) this.room = Math.min(MOST_BYTES, SHARE_OF_FREE_MEMORY * process.availableMemory());
    if (length > this.room) return false;
    const address: bigint = this.map(null, length, READ_AND_WRITE, MAP_OWN, -1, 0);
    if (BigInt.asIntN(64, address) === -1n) return false;
    this.copy(address, block, length);
    this.copies.push({ address, length });
    this.room -= length;
    return true;
  }

  dropOldest(): void {
    const { address, length } = this.copies.shift()!;
    this.unmap(address, length);
    this.room += length;
  }
}
