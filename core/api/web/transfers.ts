import { randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { open, rm, statfs } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { messageOf, UserError } from '../../base/errors.ts';

/** An upload has to leave this much of the temporary folder's disk free. */
const SPARE_BYTES = 64 * 1024 * 1024;
const MAX_NAME_CHARACTERS = 60;

/** The end of a name, which has the extension, without what a file system would take for more than a name. */
function plainName(name: string): string {
  const kept = [...name.replace(/[\p{Cc}\\/:*?"<>|]/gu, '_')].slice(-MAX_NAME_CHARACTERS).join('');
  return /^\.*$/.test(kept) ? 'capture' : kept;
}

/** A browser sends a folder file by file, under one `batch`. */
interface UploadFolder {
  readonly batch: string;
  readonly name: string;
}

/** Files on their way from and to a browser. They live in a private temporary folder until the host closes. */
export class Transfers {
  private folder: string | undefined;
  private readonly downloads = new Map<string, string>();
  private readonly batches = new Map<string, string>();

  /** Streams the request's body to a new file and returns its path, or its folder's if it is one of a batch. */
  async receive(request: IncomingMessage, name: string, folder?: UploadFolder): Promise<string> {
    const path = folder ? this.pathIn(folder, name) : this.newPath(name);
    try {
      const { bavail, bsize } = await statfs(dirname(path));
      if (Number(request.headers['content-length']) + SPARE_BYTES > bavail * bsize) {
        throw new Error('there is not enough free space');
      }
      await pipeline(request.iterator({ destroyOnReturn: false }), createWriteStream(path));
      return folder ? dirname(path) : path;
    } catch (error) {
      await rm(dirname(path), { recursive: true, force: true });
      throw new UserError(
        `Can't copy the file to ${tmpdir()}: ${messageOf(error)}. Open it in place with "remora FILE".`,
      );
    }
  }

  /** A path for an operation to write to, and the id under which the browser then fetches that file. */
  reserve(name: string): { id: string; path: string } {
    const id = randomUUID();
    const path = this.newPath(name);
    this.downloads.set(id, path);
    return { id, path };
  }

  /** Sends a reserved file, and deletes it once all of it has gone out. False where there is no such file. */
  async send(id: string, response: ServerResponse): Promise<boolean> {
    const path = this.downloads.get(id);
    const file = path && (await open(path).catch(() => undefined));
    if (!file) return false;
    const name = encodeURIComponent(basename(path)).replaceAll("'", '%27');
    response.writeHead(200, {
      'Content-Type': 'application/octet-stream',
      'Content-Length': (await file.stat()).size,
      'Content-Disposition': `attachment; filename*=UTF-8''${name}`,
    });
    await pipeline(file.createReadStream(), response);
    this.downloads.delete(id);
    await rm(dirname(path), { recursive: true, force: true });
    return true;
  }

  readonly clear = (): void => {
    process.off('exit', this.clear);
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  };

  private pathIn({ batch, name: folderName }: UploadFolder, name: string): string {
    const folder = this.batches.get(batch) ?? this.newPath(folderName);
    this.batches.set(batch, folder);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    // Two names may be the same once they are made plain.
    const path = join(folder, plainName(name));
    return existsSync(path) ? `${path}-${randomUUID()}` : path;
  }

  private newPath(name: string): string {
    if (!this.folder) {
      this.folder = mkdtempSync(join(tmpdir(), 'remora-web-'));
      process.once('exit', this.clear);
    }
    const folder = join(this.folder, randomUUID());
    // A probe that runs for weeks may have had its temporary folder cleaned away.
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return join(folder, plainName(name));
  }
}
