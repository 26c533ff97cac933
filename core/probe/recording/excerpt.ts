import type { FrameFilter } from '../../browse/view.ts';
import { messageOf } from '../../base/errors.ts';
import { repeatInSlices } from '../../base/time/slices.ts';
import type { CaptureInterface } from '../../capture/formats/format.ts';
import type { Packet } from '../../capture/packet.ts';
import { Reading } from '../../capture/read-capture.ts';
import { DISORDER_MS } from '../../capture/recording/file-ring.ts';
import type { RecordedFile } from '../../capture/recording/recorded-files.ts';
import { timeOf } from '../../capture/recording/ring-file.ts';
import { type CaptureWriter, writeCapture } from '../../capture/write-capture.ts';
import type { RecentFrames } from './recent-frames.ts';
import type { Recording } from './recording.ts';

export const MOST_EXCERPT_BYTES = 1e9;

type Interfaces = readonly Partial<CaptureInterface>[];

/** In milliseconds since 1970, with both ends. */
export interface TimeSpan {
  readonly from: number;
  readonly to: number;
}

/** The kept frames of a span that pass a filter, each once, whether it is in memory, on disk or both. */
export class Excerpt {
  /** The time of the oldest frame that is kept at all. */
  readonly keptSince: number | undefined;
  /** Frames of the span, before the filter. */
  seen = 0;
  written = 0;
  bytes = 0;
  readonly faults: string[] = [];
  private readonly files: readonly RecordedFile[];
  private readonly memory: RecentFrames | undefined;
  /** This run's frames from this number on are in memory, or came after the question. */
  private readonly endOfDisk: number;
  private readonly interfaces: Partial<CaptureInterface>[] = [];

  constructor(
    private readonly recording: Recording,
    private readonly span: TimeSpan,
    private readonly filter: FrameFilter | undefined,
  ) {
    const { memory, run } = recording;
    const all = recording.files();
    const since = memory?.since ?? Infinity;
    const oldest = all.reduce((time, { from }) => Math.min(time, from), since);
    this.keptSince = Number.isFinite(oldest) ? oldest : undefined;
    this.memory = memory?.frozen();
    this.endOfDisk = memory?.first ?? recording.frames + 1;
    this.files = all.filter(
      (file) =>
        file.from - DISORDER_MS <= span.to &&
        file.to + DISORDER_MS >= span.from &&
        (file.run !== run || file.frame < this.endOfDisk),
    );
  }

  get isCut(): boolean {
    return this.bytes >= MOST_EXCERPT_BYTES;
  }

  async writeTo(path: string, comment: string | undefined): Promise<void> {
    const survey = this.filter?.survey;
    if (survey) await this.each(survey);
    await writeCapture(path, { comment, interfaces: this.interfaces }, (writer) =>
      this.each((packet, number, interfaces) => {
        // The filter follows connections, so it also sees what comes before the span.
        const passes = this.filter?.(packet, number) ?? true;
        const time = timeOf(packet);
        if (time < this.span.from || time >= this.span.to + 1) return;
        this.seen++;
        if (passes) this.write(packet, interfaces[packet.interfaceId]?.name, writer);
      }),
    );
  }

  private async each(visit: (packet: Packet, number: number, interfaces: Interfaces) => void): Promise<void> {
    const { memory, recording } = this;
    let number = 0;
    for (const file of this.files) {
      if (!this.isCut) await this.read(file, (packet, interfaces) => visit(packet, ++number, interfaces));
    }
    if (!memory) return;
    let next = memory.first;
    await repeatInSlices(() => {
      if (this.isCut) return false;
      next = memory.scan(next, memory.last, (packet) => visit(packet, ++number, recording.interfaces));
      return next <= memory.last;
    });
  }

  private async read(file: RecordedFile, visit: (packet: Packet, interfaces: Interfaces) => void): Promise<void> {
    let left = file.run === this.recording.run ? this.endOfDisk - file.frame : Infinity;
    let isVisiting = false;
    const enough = new AbortController();
    const sink = (packet: Packet): void => {
      if (left-- <= 0 || this.isCut) return enough.abort();
      isVisiting = true;
      visit(packet, reading.interfaces);
      isVisiting = false;
    };
    const reading: Reading = new Reading(file.path, sink, { signal: enough.signal });
    await reading.run().catch((error: unknown) => {
      if (isVisiting) throw error;
      // The ring may have deleted the file meanwhile.
      this.faults.push(messageOf(error));
    });
  }

  /** Each file numbers its interfaces in its own way, so they go by name. */
  private write(packet: Packet, name: string | undefined, writer: CaptureWriter): void {
    const known = this.interfaces.findIndex((other) => other.name === name);
    packet.interfaceId = known >= 0 ? known : this.interfaces.push({ name }) - 1;
    writer.add(packet);
    this.written++;
    this.bytes += packet.capturedLength;
  }
}
