import { closeSync, existsSync, fsync, ftruncateSync, mkdirSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { renamePatiently } from '../../base/rename.ts';
import { promisify } from 'node:util';
import type { CaptureDetails } from '../../capture/formats/encoder.ts';
import { PcapngEncoder } from '../../capture/formats/pcapng-encoder.ts';
import type { Packet } from '../../capture/packet.ts';

export const UNFINISHED = '.part';

/** What has reached the file. Times are in milliseconds since 1970. */
export interface Extent {
  packets: number;
  bytes: number;
  from: number;
  to: number;
}

function freePath(folder: string, buffer: number, wallTime: number): string {
  const stamp = new Date(wallTime).toISOString().replace(/[-:]|\.\d+/g, '');
  for (let copy = 1; ; copy++) {
    const path = join(folder, `capture-${buffer}-${stamp}${copy > 1 ? `-${copy}` : ''}.pcapng`);
    if (!existsSync(path) && !existsSync(path + UNFINISHED)) return path;
  }
}

/**
 * The file of one alarm. It opens and writes without giving way to frames, which would overwrite what it has yet to
 * save. After a failed write it still holds all that came before.
 */
export class AlarmFile {
  readonly path: string;
  written: Extent = { packets: 0, bytes: 0, from: Infinity, to: -Infinity };
  private readonly added = { ...this.written };
  private readonly descriptor: number;
  private readonly encoder: PcapngEncoder;

  constructor(folder: string, buffer: number, firedAt: number, details: CaptureDetails) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.path = freePath(folder, buffer, firedAt);
    this.descriptor = openSync(this.path + UNFINISHED, 'wx', 0o600);
    this.encoder = new PcapngEncoder((bytes) => this.write(bytes), details);
  }

  add(packet: Packet): void {
    const { added } = this;
    const time = packet.seconds * 1000 + packet.nanoseconds / 1e6;
    this.encoder.add(packet);
    added.packets++;
    added.from = Math.min(added.from, time);
    added.to = Math.max(added.to, time);
  }

  flush(): void {
    this.encoder.flush();
  }

  end(drops: number): void {
    if (drops > 0) this.encoder.addDrops(drops);
    this.encoder.end();
  }

  /** Gives the file its name, once it is on the disk. */
  async commit(): Promise<void> {
    try {
      // A failed write may have left part of a packet.
      ftruncateSync(this.descriptor, this.written.bytes);
      await promisify(fsync)(this.descriptor);
    } finally {
      closeSync(this.descriptor);
    }
    renamePatiently(this.path + UNFINISHED, this.path);
  }

  discard(): void {
    closeSync(this.descriptor);
    rmSync(this.path + UNFINISHED, { force: true });
  }

  private write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) at += writeSync(this.descriptor, bytes, at);
    this.added.bytes += bytes.length;
    this.written = { ...this.added };
  }
}
