import type { FrameStore } from '../browse/frame-store.ts';
import { linkTypeName } from '../capture/link-types.ts';
import { pathList } from '../capture/file-list.ts';
import { type CapturePaths, readCapture } from '../capture/read-capture.ts';
import { messageOf } from '../base/errors.ts';
import { Signal } from '../base/signal.ts';
import { virtualLink } from '../rmon/sources/link.ts';
import { formatCount } from '../base/text/units.ts';
import { Probe, type ProbeOptions } from './probe.ts';
import { TimeKeeper } from './time-keeper.ts';

export const FILE_IF_INDEX = 1;
const MAX_WARNINGS = 20;

export type SessionKind = 'live' | 'file' | 'stdin' | 'sample';
type SessionState = 'live' | 'reading' | 'done' | 'failed';

/** A probe and where its frames come from. */
export class Session {
  probe: Probe;
  state: SessionState;
  /** From 0 to 1, if the input's size is known. */
  progress: number | undefined;
  warnings: string[] = [];
  error: string | undefined;
  /** The newest frames, where the input can't be read again and they are being kept. */
  recent: FrameStore | undefined;
  /** Settles when the input ends, with its number of frames. It rejects if the input could not be read. */
  finished: Promise<number> = new Promise(() => undefined);
  /** Fires when `probe`, or its registry, is new: before any frame reaches it. */
  readonly booted = new Signal();
  readonly warned = new Signal<[warning: string]>();
  readonly ended = new Signal();
  private reading: AbortController | undefined;

  constructor(
    readonly id: string,
    readonly kind: SessionKind,
    readonly name: string,
    /** `-` for stdin, and undefined for the live capture. */
    private readonly input: CapturePaths | undefined,
    private options: ProbeOptions = {},
  ) {
    this.state = kind === 'live' ? 'live' : 'reading';
    this.probe = this.newProbe();
  }

  /** The files and folders that make up the capture. */
  get paths(): readonly string[] {
    return pathList(this.input ?? []);
  }

  /** Where the capture is one file or folder. */
  get path(): string | undefined {
    return this.paths.length === 1 ? this.paths[0] : undefined;
  }

  get frames(): number {
    return this.probe.sources.captured().reduce((sum, { totals }) => sum + totals.total('packets'), 0);
  }

  /** Says so when most of the traffic is in tunnels that are not being opened. */
  get tunnelNote(): string | undefined {
    const { sources } = this.probe;
    const octets = sources.captured().reduce((sum, { totals }) => sum + totals.total('octets'), 0);
    const most = sources.decapsulates ? undefined : sources.tunnelled.ifMostOf(octets);
    if (!most) return undefined;
    const share = `${Math.floor(100 * most.share)}%`;
    return `${share} of this traffic is in tunnels (${most.kinds.join(', ')}). Connections see inside, but the other tables count the tunnels' ends.`;
  }

  /** For the frames to come, and for every later reading. */
  decapsulate(on: boolean): void {
    this.options = { ...this.options, decapsulate: on };
    this.probe.sources.decapsulates = on;
  }

  get canReread(): boolean {
    return this.kind === 'file' || this.kind === 'sample';
  }

  /** Reads the input from its start, into a new probe if it has been read before. `prepare` runs before the first frame. */
  read(prepare?: (probe: Probe) => void): void {
    if (this.reading) {
      this.close();
      this.probe = this.newProbe();
      this.booted.emit();
    }
    const { probe, name, input = '-' } = this;
    const { signal } = (this.reading = new AbortController());
    Object.assign(this, { state: 'reading', progress: undefined, warnings: [], error: undefined });
    const sink = probe.sources.sinkFor(probe.sources.add(FILE_IF_INDEX, 'file', virtualLink(name, name)));
    const times = new TimeKeeper(probe.clock, sink);
    prepare?.(probe);

    let lost = 0;
    const end = (state: SessionState): void => {
      if (signal.aborted) return;
      times.end();
      this.state = state;
      probe.endInput();
      if (times.warning) this.warn(`${name} ${times.warning}`);
      if (lost > 0) this.warn(`${name} says that ${formatCount(lost)} frames were dropped while it was captured`);
      this.ended.emit();
    };
    this.finished = readCapture(input, times.take, {
      signal,
      onProgress: (bytes, total) => {
        if (signal.aborted) return;
        this.progress = total ? bytes / total : undefined;
        if (total === undefined) times.waitBriefly();
      },
      onWarning: (text) => this.warn(text),
      onDrops: (frames) => {
        lost += frames;
        probe.groups.problems.addDrops(frames);
      },
    }).then(({ frames }) => {
      end('done');
      return frames;
    });
    this.finished.catch((error: unknown) => {
      if (!signal.aborted) this.error = messageOf(error);
      end('failed');
    });
  }

  warn(text: string): void {
    if (this.warnings.includes(text) || this.warnings.length >= MAX_WARNINGS) return;
    this.warnings.push(text);
    this.warned.emit(text);
  }

  close(): void {
    this.reading?.abort();
    this.probe.close();
  }

  private newProbe(): Probe {
    const probe = new Probe({ ...this.options, live: this.kind === 'live' });
    probe.warned.listen((text) => this.warn(text));
    probe.restarted.listen(() => this.booted.emit());
    probe.sources.unknownLink.listen((linkType) =>
      this.warn(`Remora can't decode ${linkTypeName(linkType)}: its frames count in the totals only`),
    );
    return probe;
  }
}
