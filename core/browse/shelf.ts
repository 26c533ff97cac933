import { readSync } from 'node:fs';
import { ScratchFile } from '../capture/scratch-file.ts';

const IN_MEMORY_OCTETS = 4 * 1024 * 1024;

/** Keeps pages that are seldom read: the first in memory, and the rest in the temporary folder. */
export class Shelf {
  private room = IN_MEMORY_OCTETS;
  private file: ScratchFile | undefined;

  /** Returns how to get the page back. */
  readonly put = (page: Buffer): (() => Buffer) => {
    this.room -= page.length;
    return this.room >= 0 ? inMemory(page) : onDisk((this.file ??= new ScratchFile()), page);
  };

  close(): void {
    this.file?.close();
  }
}

// Two functions, since closures of one scope would all keep the page alive.
const inMemory = (page: Buffer) => (): Buffer => page;

function onDisk(file: ScratchFile, page: Buffer): () => Buffer {
  const [start, length] = [file.length, page.length];
  file.append(page);
  return () => {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(file.descriptor, bytes, 0, length, start));
  };
}
