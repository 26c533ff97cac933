import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Packet } from '../../capture/packet.ts';
import { type CaptureWriter, writeCapture } from '../../capture/write-capture.ts';
import { messageOf } from '../../base/errors.ts';
import type { CaptureBuffer } from '../../rmon/rmon1/capture-buffer.ts';
import type { Channel } from '../../rmon/rmon1/channel.ts';
import type { Signal } from '../../base/signal.ts';
import { type Cancel, SECOND } from '../../base/time/clock.ts';
import type { Notice } from '../notice.ts';
import type { Probe } from '../probe.ts';

/** An alarm that keeps firing must not fill the disk. */
const MAX_FILES_PER_RUN = 100;
const PACKETS_PER_TURN = 2048;

export interface Recording {
  readonly event: number;
  /** How long to go on capturing after the event. */
  readonly seconds: number;
  readonly folder: string;
  /** Whether to wait for the next event after saving, or stay frozen. */
  readonly repeat: boolean;
}

function freePath(folder: string, buffer: number, wallTime: number): string {
  const stamp = new Date(wallTime).toISOString().replace(/[-:]|\.\d+/g, '');
  for (let copy = 1; ; copy++) {
    const path = join(folder, `capture-${buffer}-${stamp}${copy > 1 ? `-${copy}` : ''}.pcapng`);
    if (!existsSync(path)) return path;
  }
}

async function copyPackets(buffer: CaptureBuffer, last: number, writer: CaptureWriter): Promise<void> {
  const packet = new Packet();
  for (let number = buffer.first; number <= last; number++) {
    if (buffer.read(number, packet)) writer.add(packet);
    if (number % PACKETS_PER_TURN === 0) await nextTurn();
  }
  if (buffer.drops > 0) writer.addDrops(buffer.drops);
}

/** Freezes one buffer a while after its event, and saves it. */
export class Recorder {
  files = 0;
  lastFile: string | undefined;
  /** Why the last attempt failed. The buffer then stays frozen, to be saved by hand. */
  failure: string | undefined;
  private countdown: { readonly cancel: Cancel; readonly expire: () => void } | undefined;
  private saving: Promise<void> | undefined;

  constructor(
    private readonly probe: Probe,
    private readonly index: number,
    readonly recording: Recording,
    private readonly notices: Signal<[notice: Notice]>,
    /** What earlier readings of the same file have saved, by the time of the alarm. */
    private readonly written?: Map<number, string>,
  ) {}

  get triggered(): boolean {
    return this.countdown !== undefined || this.saving !== undefined;
  }

  hear(event: number, cause: string): void {
    const { clock } = this.probe;
    if (event !== this.recording.event || this.triggered || !this.channel?.on) return;
    const firedAt = clock.wallTime();
    const expire = (): void => {
      this.cancel();
      this.saving = this.save(cause, firedAt).finally(() => (this.saving = undefined));
    };
    this.countdown = { expire, cancel: clock.after(this.recording.seconds * SECOND, expire) };
  }

  /** No more frames will come, so there is nothing to wait for. */
  async finish(): Promise<void> {
    this.countdown?.expire();
    await this.saving;
  }

  cancel(): void {
    this.countdown?.cancel();
    this.countdown = undefined;
  }

  private get channel(): Channel | undefined {
    const { buffers, channels } = this.probe.groups.capture;
    return channels.row(buffers.row(this.index)?.settings.bufferControlChannelIndex ?? 0)?.state;
  }

  private async save(cause: string, firedAt: number): Promise<void> {
    const { channel, index, recording } = this;
    channel?.turn(false);
    try {
      const buffer = this.probe.groups.capture.buffer(index);
      this.lastFile = this.written?.get(firedAt) ?? (await this.write(buffer, cause, firedAt));
      this.written?.set(firedAt, this.lastFile);
      this.failure = undefined;
      if (++this.files < MAX_FILES_PER_RUN && recording.repeat) channel?.turn(true);
    } catch (error) {
      this.failure = `The packets around an alarm are frozen in buffer ${index}, but not saved: ${messageOf(error)}`;
      this.notices.emit({ kind: 'message', level: 'error', text: this.failure });
    }
  }

  private async write(buffer: CaptureBuffer, cause: string, firedAt: number): Promise<string> {
    const { folder } = this.recording;
    const { last, equation, source } = buffer;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const path = freePath(folder, this.index, firedAt);
    const comment = [equation && `Capture equation: ${equation}`, cause].filter(Boolean).join('\n');
    const interfaces = [{ name: source?.link.name, linkType: source?.linkType }];
    await writeCapture(path, { comment, interfaces }, (writer) => copyPackets(buffer, last, writer));
    buffer.markSaved(last);
    this.notices.emit({ kind: 'message', level: 'info', text: `Saved the packets around an alarm in ${path}` });
    return path;
  }
}
