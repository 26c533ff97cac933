import { mkdirSync, rmSync, statfsSync } from 'node:fs';
import { codeOf, messageOf } from '../../base/errors.ts';
import { Signal } from '../../base/signal.ts';
import type { CaptureDetails } from '../formats/encoder.ts';
import type { Packet } from '../packet.ts';
import { type RecordedFile, recordedFilesIn } from './recorded-files.ts';
import { RingFile, timeOf } from './ring-file.ts';
import type { Stretch } from './stretch.ts';

/** The oldest file goes whole, so a file is a small share of either limit. */
const FEWEST_FILES = 16;
const MOST_FILES = 2000;
/** A small file is quick to search and to open. */
const USUAL_FILE_BYTES = 64e6;
const LONGEST_FILE_MS = 3600_000;
/** Left free for the saved state and for other programs: a twentieth of the disk, up to this. */
const RESERVE_BYTES = 200e6;
const RETRY_MS = 10_000;
const DISK_IS_FULL = 'the disk is full';

/** How far a frame's time may lie before its file's latest. Interfaces deliver their frames in turns. */
export const DISORDER_MS = 10_000;

interface RingLimits {
  readonly bytes: number;
  readonly seconds: number;
}

/** A folder of pcapng files in which the oldest make way. Its caller keeps other rings out of the folder. */
export class FileRing {
  /** Oldest first, with the one being written. */
  files: RecordedFile[];
  /** Why it is paused. */
  problem: string | undefined;
  /** Fires when it pauses, and when it has written again. */
  readonly problemChanged = new Signal();
  readonly wrote = new Signal<[stretch: Stretch]>();
  private current: RingFile | undefined;
  private retryAt: number | undefined;
  private bytes: number;
  private fileBytes = 0;
  private limits: RingLimits;

  constructor(
    readonly folder: string,
    limits: RingLimits,
    private readonly run: string,
    private readonly interfaces: CaptureDetails['interfaces'],
  ) {
    this.files = recordedFilesIn(folder, { mend: true });
    this.bytes = this.files.reduce((sum, { bytes }) => sum + bytes, 0);
    this.limits = limits;
    this.limit(limits);
  }

  limit(limits: RingLimits): void {
    this.limits = limits;
    this.fileBytes = Math.min(limits.bytes / FEWEST_FILES, Math.max(USUAL_FILE_BYTES, limits.bytes / MOST_FILES));
    this.endFile();
    this.prune();
  }

  /** `frame` is its number in the run. Nothing is thrown: a failure pauses the ring. */
  add(packet: Packet, frame: number): void {
    if (this.retryAt !== undefined) return;
    const { current } = this;
    const time = timeOf(packet);
    try {
      if (current !== undefined && current.roughBytes < this.fileBytes && !isClockSetBack(current, time))
        current.add(packet, time);
      else this.startFile(packet, frame);
    } catch (error) {
      this.pause(error);
    }
  }

  addDrops(frames: number, interfaceId: number): void {
    this.current?.encoder.addDrops(frames, interfaceId);
  }

  flush(): void {
    this.guarded(() => this.current?.encoder.flush());
  }

  /** To be called about once a second, which is then the most that a crash loses. */
  tend(): void {
    const longest = Math.min(LONGEST_FILE_MS, (1000 * this.limits.seconds) / FEWEST_FILES);
    this.guarded(() => {
      const { current } = this;
      if (!current) return;
      current.encoder.flush();
      if (current.isDeleted || performance.now() - current.openedAt > longest) this.finishFile();
      else this.requireFreeSpace();
    });
    this.prune();
    if (this.retryAt !== undefined && performance.now() >= this.retryAt) this.retryAt = undefined;
  }

  /** The next frame starts a new one. */
  endFile(): void {
    this.guarded(() => this.finishFile());
  }

  erase(): void {
    this.endFile();
    this.deleteWhile(() => true);
  }

  private startFile(packet: Packet, frame: number): void {
    this.finishFile();
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    this.makeRoom(this.fileBytes);
    this.requireFreeSpace();
    const file = new RingFile(this.folder, { run: this.run, frame }, packet, this.interfaces, {
      writing: (bytes) => {
        this.makeRoom(bytes);
        this.bytes += bytes;
      },
      wrote: (stretch) => this.wrote.emit(stretch),
    });
    this.current = file;
    this.files.push(file.record);
    file.add(packet, file.record.from);
    // With its header on the disk, the file is known for ours after a crash.
    file.encoder.flush();
    this.setProblem(undefined);
  }

  private finishFile(): void {
    const { current } = this;
    if (!current) return;
    current.encoder.end();
    this.current = undefined;
    current.close();
  }

  private requireFreeSpace(): void {
    const { blocks, bavail, bsize } = statfsSync(this.folder);
    // Twice as much to resume, or it would pause again at once.
    const wanted = Math.min(RESERVE_BYTES, (blocks * bsize) / 20) * (this.problem === DISK_IS_FULL ? 2 : 1);
    if (bavail * bsize < wanted) throw new Error(DISK_IS_FULL);
  }

  private makeRoom(bytes: number): void {
    this.deleteWhile(() => this.bytes + bytes > this.limits.bytes);
  }

  private prune(): void {
    const oldest = Date.now() - 1000 * this.limits.seconds;
    this.deleteWhile(({ writtenAt }) => writtenAt < oldest || this.bytes > this.limits.bytes);
  }

  private deleteWhile(mustGo: (file: RecordedFile) => boolean): void {
    for (let at = 0; at < this.files.length;) {
      const file = this.files[at];
      if (file === this.current?.record || !mustGo(file)) return;
      try {
        rmSync(file.path, { force: true });
        this.files.splice(at, 1);
        this.bytes -= file.bytes;
      } catch {
        // Windows keeps a file that another program has open. Its turn comes again.
        at++;
      }
    }
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.pause(error);
    }
  }

  private pause(error: unknown): void {
    const { current } = this;
    this.current = undefined;
    this.retryAt = performance.now() + RETRY_MS;
    try {
      current?.close();
      if (current?.record.bytes === 0) rmSync(this.files.pop()!.path, { force: true });
    } catch {
      // The next start mends the file.
    }
    this.bytes = this.files.reduce((sum, { bytes }) => sum + bytes, 0);
    this.setProblem(['ENOSPC', 'EDQUOT'].includes(codeOf(error) ?? '') ? DISK_IS_FULL : messageOf(error));
  }

  private setProblem(problem: string | undefined): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.problemChanged.emit();
  }
}

/** A file's first and last frames tell its span only while time runs forward. At most one such file starts a second. */
const isClockSetBack = ({ record, openedAt }: RingFile, time: number): boolean =>
  time < record.to - DISORDER_MS && performance.now() - openedAt > 1000;
