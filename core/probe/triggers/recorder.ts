import { Packet } from '../../capture/packet.ts';
import { messageOf } from '../../base/errors.ts';
import type { CaptureBuffer } from '../../rmon/rmon1/capture-buffer.ts';
import type { Channel } from '../../rmon/rmon1/channel.ts';
import type { Signal } from '../../base/signal.ts';
import { formatBytes, formatCount, formatDuration } from '../../base/text/units.ts';
import { type Cancel, SECOND } from '../../base/time/clock.ts';
import type { Notice } from '../notice.ts';
import type { Probe } from '../probe.ts';
import { AlarmFile, type Extent } from './alarm-file.ts';

/** Neither an alarm that keeps firing nor a flood must fill the disk. */
const MAX_FILES_PER_RUN = 100;
const MAX_BYTES_PER_RUN = 4e9;
const MAX_BYTES_AFTER_ALARM = 1e9;

export interface Recording {
  readonly event: number;
  /** How long to go on capturing after the event. */
  readonly seconds: number;
  readonly folder: string;
  /** Whether to wait for the next event after saving, or stay frozen. */
  readonly repeat: boolean;
}

/** The time between an alarm and the end of its file. */
interface Aftermath {
  readonly buffer: CaptureBuffer;
  readonly firedAt: number;
  /** Undefined if an earlier reading of the same capture has saved it. */
  readonly file: AlarmFile | undefined;
  readonly cancelTimer: Cancel;
}

function describeExtent({ packets, from, to }: Extent, firedAt: number): string {
  if (packets === 0) return 'no packets';
  const offset = (time: number): string =>
    `${formatDuration(Math.abs(time - firedAt) / 1000)} ${time < firedAt ? 'before' : 'after'}`;
  if (packets === 1) return `1 packet, from ${offset(from)} the alarm`;
  return `${formatCount(packets)} packets, from ${offset(from)} the alarm to ${offset(to)} it`;
}

/** Saves what one buffer holds at its event, and then each packet that it takes for a while. */
export class Recorder {
  files = 0;
  lastFile: string | undefined;
  /** What went wrong with the last attempt. The buffer then stays frozen, to be saved by hand. */
  failure: string | undefined;
  private bytes = 0;
  private aftermath: Aftermath | undefined;
  private readonly commits = new Set<Promise<void>>();
  private readonly packet = new Packet();

  constructor(
    private readonly probe: Probe,
    private readonly index: number,
    readonly recording: Recording,
    private readonly notices: Signal<[notice: Notice]>,
    /** What earlier readings of the same file have saved, by the time of the alarm. */
    private readonly written?: Map<number, string>,
  ) {}

  get triggered(): boolean {
    return this.aftermath !== undefined || this.commits.size > 0;
  }

  /** Gives the file that will hold this moment's packets, if there is one. */
  hear(event: number, cause: string): string | undefined {
    if (event !== this.recording.event) return undefined;
    if (!this.aftermath) this.begin(cause);
    return this.aftermath && (this.aftermath.file?.path ?? this.written?.get(this.aftermath.firedAt));
  }

  /** No more frames will come, so there is nothing to wait for. */
  async finish(): Promise<void> {
    this.end();
    await Promise.all(this.commits);
  }

  /** Drops an unfinished file. */
  cancel(): void {
    this.stopFollowing()?.file?.discard();
  }

  private get channel(): Channel | undefined {
    const { buffers, channels } = this.probe.groups.capture;
    return channels.row(buffers.row(this.index)?.settings.bufferControlChannelIndex ?? 0)?.state;
  }

  private begin(cause: string): void {
    const { clock, groups } = this.probe;
    const buffer = groups.capture.buffers.row(this.index)?.state;
    if (!buffer || !this.channel?.on) return;
    const firedAt = clock.wallTime();
    try {
      const file = this.written?.has(firedAt) ? undefined : this.saveLeadUp(buffer, cause, firedAt);
      const cancelTimer = clock.after(this.recording.seconds * SECOND, () => this.end());
      this.aftermath = { buffer, firedAt, file, cancelTimer };
      this.failure = undefined;
      if (file) this.follow(buffer, file);
    } catch (error) {
      this.freezeUnsaved(error);
    }
  }

  private saveLeadUp(buffer: CaptureBuffer, cause: string, firedAt: number): AlarmFile {
    const { equation, source } = buffer;
    const comment = [equation && `Capture equation: ${equation}`, cause].filter(Boolean).join('\n');
    const interfaces = [{ name: source?.link.name, linkType: source?.linkType }];
    const file = new AlarmFile(this.recording.folder, this.index, firedAt, { comment, interfaces });
    try {
      for (let number = buffer.first; buffer.read(number, this.packet); number++) file.add(this.packet);
      file.flush();
      return file;
    } catch (error) {
      file.discard();
      throw error;
    }
  }

  private follow(buffer: CaptureBuffer, file: AlarmFile): void {
    const mostBytes = file.written.bytes + MAX_BYTES_AFTER_ALARM;
    buffer.follower = (number) => {
      try {
        buffer.read(number, this.packet);
        file.add(this.packet);
      } catch (error) {
        return this.end({ error });
      }
      if (file.written.bytes >= mostBytes) this.end({ isFull: true });
    };
  }

  private stopFollowing(): Aftermath | undefined {
    const { aftermath } = this;
    this.aftermath = undefined;
    aftermath?.cancelTimer();
    if (aftermath) aftermath.buffer.follower = undefined;
    return aftermath;
  }

  private end({ error, isFull }: { error?: unknown; isFull?: boolean } = {}): void {
    const aftermath = this.stopFollowing();
    if (!aftermath) return;
    const { buffer, file, firedAt } = aftermath;
    try {
      if (!error) file?.end(buffer.drops);
    } catch (late) {
      error = late;
    }
    this.files++;
    this.bytes += file?.written.bytes ?? 0;
    const hasRoom = this.files < MAX_FILES_PER_RUN && this.bytes < MAX_BYTES_PER_RUN;
    if (error || !hasRoom || !this.recording.repeat) this.channel?.turn(false);
    if (!file) return void (this.lastFile = this.written?.get(firedAt));

    const { last } = buffer;
    const saved = `Saved ${describeExtent(file.written, firedAt)}, in ${file.path}`;
    this.written?.set(firedAt, file.path);
    const commit = file
      .commit()
      .then(() => {
        this.lastFile = file.path;
        if (error) return this.fail(`${saved}. The rest could not be written: ${messageOf(error)}`);
        buffer.markSaved(last);
        const note = isFull ? `. It ends early, after ${formatBytes(MAX_BYTES_AFTER_ALARM)} from the alarm on` : '';
        this.notices.emit({ kind: 'message', level: isFull ? 'warning' : 'info', text: saved + note });
      })
      .catch((failure: unknown) => {
        this.written?.delete(firedAt);
        this.freezeUnsaved(failure);
      })
      .finally(() => this.commits.delete(commit));
    this.commits.add(commit);
  }

  private freezeUnsaved(error: unknown): void {
    this.fail(`The packets around an alarm are frozen in buffer ${this.index}, but not saved: ${messageOf(error)}`);
  }

  private fail(text: string): void {
    this.channel?.turn(false);
    this.failure = text;
    this.notices.emit({ kind: 'message', level: 'error', text });
  }
}
