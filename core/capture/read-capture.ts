import { CaptureFile, type FileOptions } from './capture-file.ts';
import { type CapturePaths, kindOf, pathList } from './file-list.ts';
import { type CaptureInterface, DamagedRecord, MAX_INTERFACES } from './formats/format.ts';
import { Merge } from './merge.ts';
import type { PacketSink } from './packet.ts';
import { survey } from './survey.ts';

export { captureName, type CapturePaths } from './file-list.ts';

export interface ReadOptions extends Omit<FileOptions, 'numberInterface'> {
  /** Called every few milliseconds, or after every chunk. Both figures are of the files as they are stored. */
  onProgress?(bytesRead: number, totalBytes: number | undefined): void;
}

/** One pass over a capture, for callers that look at more than its packets. */
export class Reading {
  /** Indexed by `Packet.interfaceId`. It grows as the capture is read. */
  readonly interfaces: CaptureInterface[] = [];
  private readonly interfaceIds = new Map<string, number>();
  private file: CaptureFile | undefined;
  private merge: Merge | undefined;

  constructor(
    private readonly paths: CapturePaths,
    private readonly sink: PacketSink,
    private readonly options: ReadOptions = {},
  ) {}

  get frames(): number {
    return this.file?.parser.frames ?? this.merge?.frames ?? 0;
  }

  /** While the sink runs: the file whose parser is at this frame, unless the frame had to wait for another file's. */
  get origin(): CaptureFile | undefined {
    return this.file ?? this.merge?.origin;
  }

  async run(): Promise<void> {
    const paths = pathList(this.paths);
    await (paths.length === 1 && kindOf(paths[0]) !== 'folder' ? this.readOne(paths[0]) : this.readSeveral(paths));
  }

  private async readOne(path: string): Promise<void> {
    const file = (this.file = new CaptureFile(path, this.sink, this.optionsForFile()));
    const report = (): void => this.options.onProgress?.(file.bytesRead, file.totalBytes);
    try {
      for (let isFirst = true; await file.advance(); isFirst = false) {
        report();
        // The event loop turns after the first chunk, so that its frames can be shown.
        if (!isFirst && file.hurry()) report();
      }
    } finally {
      await file.close();
    }
  }

  private async readSeveral(paths: readonly string[]): Promise<void> {
    const { options } = this;
    const members = await survey(paths, options);
    const total = members.reduce((sum, { totalBytes = NaN }) => sum + totalBytes, 0) || undefined;
    const merge = (this.merge = new Merge(members, this.sink, () => this.optionsForFile()));
    await merge.run(options.signal, () => options.onProgress?.(merge.bytesRead, total));
  }

  /** Rotated files each describe the same interfaces, which get one number. Like interfaces of one file stay apart. */
  private optionsForFile(): FileOptions {
    const seen = new Map<string, number>();
    const numberInterface = (description: CaptureInterface): number => {
      const text = JSON.stringify(description);
      seen.set(text, (seen.get(text) ?? 0) + 1);
      const key = `${seen.get(text)}${text}`;
      const known = this.interfaceIds.get(key);
      if (known !== undefined) return known;
      if (this.interfaces.length === MAX_INTERFACES)
        throw new DamagedRecord(`it has over ${MAX_INTERFACES} interfaces`);
      this.interfaceIds.set(key, this.interfaces.length);
      this.options.onInterface?.(description);
      return this.interfaces.push(description) - 1;
    };
    return { ...this.options, onInterface: undefined, numberInterface };
  }
}

/**
 * Gives the sink every frame of a capture: one file as it is, or several merged by time. A cut or damaged file gives
 * what comes before, and a warning.
 */
export async function readCapture(
  paths: CapturePaths,
  sink: PacketSink,
  options: ReadOptions = {},
): Promise<{ frames: number }> {
  const reading = new Reading(paths, sink, options);
  await reading.run();
  return { frames: reading.frames };
}

/** Throws what `readCapture` would for paths that are no capture, from the files' starts alone. Leaves pipes unread. */
export async function checkCapture(paths: CapturePaths): Promise<void> {
  await survey(pathList(paths), {}, 1);
}
