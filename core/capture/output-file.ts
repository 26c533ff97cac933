import { randomBytes } from 'node:crypto';
import { fstatSync, rmSync, type Stats, statSync, writeSync } from 'node:fs';
import { access, constants, type FileHandle, open, realpath, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, messageOf, UserError } from '../base/errors.ts';
import { renamePatiently } from '../base/rename.ts';
import { filesIn, kindOf } from './file-list.ts';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full; free some space or choose another disk',
  EDQUOT: 'your disk quota is used up; free some space or choose another disk',
  EFBIG: 'the file is too large for this disk; save fewer frames or choose another disk',
  ENOENT: "its folder doesn't exist; make the folder or choose another",
  ENOTDIR: 'part of its path is not a folder; check the path',
  EISDIR: 'it is a folder; give a file name',
  EACCES: 'permission denied; choose a place where you may write',
  EPERM: 'permission denied; choose a place where you may write',
  EROFS: 'the disk is read-only; choose another',
  ENAMETOOLONG: 'the name is too long; choose a shorter one',
};

function isInput(target: Stats, input: string): boolean {
  if (kindOf(input) === 'folder') return filesIn(input).some((file) => isInput(target, file));
  const source = input === '-' ? fstatSync(0) : statSync(input, { throwIfNoEntry: false });
  return source?.isFile() === true && source.dev === target.dev && source.ino === target.ino;
}

/** A file that takes its name only once it is whole and on the disk. Devices and pipes are written directly. */
export class OutputFile {
  private handle: FileHandle | undefined;
  private finalPath: string;
  private temporaryPath: string | undefined;

  constructor(private readonly path: string) {
    this.finalPath = path;
  }

  async open(inputs: readonly string[]): Promise<void> {
    const older = await stat(this.path).catch(() => undefined);
    if (older && inputs.some((input) => isInput(older, input))) {
      throw new UserError(`can't save ${this.path}: it is the capture being read; choose another name`);
    }
    try {
      if (older && !older.isFile()) this.handle = await open(this.path, 'w');
      else await this.openTemporary(older);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Blocks, so that a fast reader can't outrun the disk. */
  write(bytes: Uint8Array): void {
    try {
      for (let at = 0; this.handle && at < bytes.length;) at += writeSync(this.handle.fd, bytes, at);
    } catch (error) {
      throw this.explain(error);
    }
  }

  async commit(): Promise<void> {
    try {
      if (this.temporaryPath) await this.handle?.sync();
      await this.handle?.close();
      if (this.temporaryPath) await renamePatiently(this.temporaryPath, this.finalPath);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Leaves nothing behind but what was committed. */
  async close(): Promise<void> {
    await this.handle?.close().catch(() => undefined);
    process.off('exit', this.removeTemporary);
    this.removeTemporary();
  }

  private async openTemporary(older: Stats | undefined): Promise<void> {
    if (older) {
      this.finalPath = await realpath(this.path);
      await access(this.finalPath, constants.W_OK);
    }
    const temporaryPath = join(dirname(this.finalPath), `.remora-${randomBytes(6).toString('hex')}.part`);
    this.handle = await open(temporaryPath, 'wx', older ? older.mode & 0o777 : 0o666);
    this.temporaryPath = temporaryPath;
    process.on('exit', this.removeTemporary);
  }

  private readonly removeTemporary = (): void => {
    if (this.temporaryPath) rmSync(this.temporaryPath, { force: true });
  };

  private explain(error: unknown): UserError {
    return new UserError(`can't save ${this.path}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}`);
  }
}
