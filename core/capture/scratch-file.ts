import { randomUUID } from 'node:crypto';
import { closeSync, openSync, statfsSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UserError } from '../base/errors.ts';

/** A copy of what can't be read from the middle. It has no name, so it goes with its descriptor. */
export class ScratchFile {
  readonly descriptor: number;
  length = 0;
  /** A small file can unpack to any size, so half of the disk's free space is left alone. */
  private readonly room: number;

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
    if (this.length + chunk.length > this.room) throw cannotUnpack('it would take over half of the free space');
    try {
      writeFileSync(this.descriptor, chunk);
    } catch (error) {
      throw cannotUnpack(messageOf(error));
    }
    this.length += chunk.length;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

const cannotUnpack = (cause: string): UserError =>
  new UserError(
    `can't unpack the capture into ${tmpdir()}: ${cause}; make one pcapng file of it with "remora extract" and open that`,
  );
