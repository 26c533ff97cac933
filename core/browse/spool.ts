import { randomUUID } from 'node:crypto';
import { openSync, statfsSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UserError } from '../base/errors.ts';

/** An unpacked copy of a gzip file, which can't be read from the middle. It has no name, so it goes with its descriptor. */
export class Spool {
  readonly descriptor: number;
  /** A small file can unpack to any size, so half of the disk's free space is left alone. */
  private room: number;

  constructor() {
    try {
      const { bavail, bsize } = statfsSync(tmpdir());
      this.room = (bavail * bsize) / 2;
      const path = join(tmpdir(), `remora-${randomUUID()}`);
      this.descriptor = openSync(path, 'wx+', 0o600);
      unlinkSync(path);
    } catch (error) {
      throw cannotUnpack(messageOf(error));
    }
  }

  append(chunk: Buffer): void {
    this.room -= chunk.length;
    if (this.room < 0) throw cannotUnpack('it would take over half of the free space');
    try {
      writeFileSync(this.descriptor, chunk);
    } catch (error) {
      throw cannotUnpack(messageOf(error));
    }
  }
}

const cannotUnpack = (cause: string): UserError =>
  new UserError(`can't unpack the file into ${tmpdir()}: ${cause}; unpack it yourself and open the result`);
