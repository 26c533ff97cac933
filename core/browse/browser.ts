import { UserError } from '../base/errors.ts';
import { tuneEngine } from '../base/engine.ts';
import { kindOf } from '../capture/file-list.ts';
import type { Directory } from '../decode/directory/directory.ts';
import type { Names } from '../analysis/names/names.ts';
import type { Places } from '../analysis/places/places.ts';
import type { CaptureBuffer } from '../rmon/rmon1/capture-buffer.ts';
import { Analysis } from './analysis.ts';
import { BufferFrames } from './buffer-frames.ts';
import { Describer } from './describer.ts';
import { FileFrames } from './file-frames.ts';
import { type Filtered, filterOf } from './filter.ts';
import type { FrameStore } from './frame-store.ts';
import { Shelf } from './shelf.ts';
import { TcpChart } from './tcp-chart.ts';
import { type TimeRange, within } from './time-filter.ts';
import { Transcript } from './transcript.ts';
import { View } from './view.ts';

/** For each file or buffer, so that going back to a filter is instant. */
const KEPT_VIEWS = 4;
/** The analysis and a filter each keep as many conversations as the probe does, and make little garbage that lasts. */
const HEAP_GROWTH_PERCENT = 25;

/** What the browser needs of a session. Its probe is a new one whenever the input is read again. */
interface Browsable {
  readonly name: string;
  readonly paths: readonly string[];
  /** The latest frames of input that can't be read again. */
  readonly recent?: FrameStore;
  readonly probe: {
    readonly directory: Directory;
    readonly groups: { readonly names: Names; readonly capture: { buffer(index: number): CaptureBuffer } };
  };
}

/** Without a buffer, the session's file. */
interface ViewName {
  readonly buffer?: number;
  readonly filter: string;
  readonly range?: TimeRange;
}

interface KeptView {
  readonly view: View;
  readonly range: TimeRange | undefined;
  readonly directory: Directory;
  readonly generation: number;
}

interface Opened {
  readonly store: FrameStore;
  readonly analysis: Analysis;
  /** Most recently used first. */
  views: KeptView[];
}

/** What can be browsed in one session: its file and its capture buffers. */
export class Browser {
  private file: (Opened & { readonly store: FileFrames }) | undefined;
  private readonly buffers = new WeakMap<CaptureBuffer | FrameStore, Opened>();
  private readonly shelf = new Shelf();
  private lastTranscript: Transcript | undefined;
  private lastChart: TcpChart | undefined;

  constructor(
    private readonly session: Browsable & Filtered,
    private readonly places?: () => Places,
  ) {}

  /** A stream or a pipe can't be read a second time. A file that has vanished counts, so that opening it says so. */
  get hasFile(): boolean {
    const { paths } = this.session;
    return paths.length > 0 && (this.file !== undefined || paths.every((path) => kindOf(path) !== 'stream'));
  }

  /** A buffer by its index or, without one, the latest frames or the file, which is indexed from the first call on. */
  open(index?: number): Opened {
    const { recent, probe } = this.session;
    const buffer = index === undefined ? recent : probe.groups.capture.buffer(index);
    if (!buffer) return (this.file ??= this.openFile());
    let opened = this.buffers.get(buffer);
    if (!opened) {
      const store = 'scan' in buffer ? buffer : new BufferFrames(buffer);
      this.buffers.set(buffer, (opened = { store, analysis: new Analysis(store), views: [] }));
    }
    return opened;
  }

  describer(buffer?: number): Describer {
    const { directory, groups } = this.session.probe;
    return new Describer(this.open(buffer).analysis, directory, groups.names);
  }

  view({ buffer, filter, range }: ViewName): View {
    const opened = this.open(buffer);
    const { directory } = this.session.probe;
    const { generation } = directory;
    const current = opened.views.filter((kept) => kept.directory === directory && kept.generation === generation);
    const wanted = current.find(
      (kept) => kept.view.equation === filter && kept.range?.from === range?.from && kept.range?.to === range?.to,
    ) ?? {
      range,
      view: new View(opened.store, filter, within(range, filterOf(filter, this.session, this.places))),
      directory,
      generation,
    };
    const others = current.filter((kept) => kept !== wanted);
    // A filter that was left half done still holds its connections. One may be another window's.
    const halfDone = others.filter(({ view }) => view.equation !== '' && view.progress < 1).slice(1);
    opened.views = [wanted, ...others.filter((kept) => !halfDone.includes(kept))].slice(0, KEPT_VIEWS);
    return wanted.view;
  }

  /** A buffer's conversation is taken as far as it had come, until it is asked for `afresh`. */
  transcript(name: ViewName, afresh = false): Transcript {
    const view = this.view(name);
    if (this.lastTranscript?.walk.view === view && (!afresh || view.store === this.file?.store))
      return this.lastTranscript;
    this.lastTranscript?.close();
    return (this.lastTranscript = new Transcript(view));
  }

  chart(name: ViewName, afresh = false): TcpChart {
    const view = this.view(name);
    if (this.lastChart?.walk.view === view && (!afresh || view.store === this.file?.store)) return this.lastChart;
    return (this.lastChart = new TcpChart(view));
  }

  async close(): Promise<void> {
    this.lastTranscript?.close();
    await this.file?.store.close();
    this.shelf.close();
  }

  private openFile(): Opened & { store: FileFrames } {
    if (!this.hasFile)
      throw new UserError(`${this.session.name} keeps no packets; start a capture buffer to see some.`);
    tuneEngine({ heapGrowth: HEAP_GROWTH_PERCENT });
    const store = new FileFrames(this.session.paths);
    return { store, analysis: new Analysis(store, this.shelf), views: [] };
  }
}
