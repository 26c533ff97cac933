import { kindOf } from '../capture/file-list.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { UserError } from '../base/errors.ts';
import type { CaptureBuffer } from '../rmon/rmon1/capture-buffer.ts';
import type { Session } from '../probe/session.ts';
import type { Workspace } from '../probe/workspace.ts';
import { BufferFrames } from './buffer-frames.ts';
import { FileFrames } from './file-frames.ts';
import { filterOf } from './filter.ts';
import type { FrameStore } from './frame-store.ts';
import { View } from './view.ts';

/** For each file or buffer, so that going back to a filter is instant. */
const KEPT_VIEWS = 4;

interface KeptView {
  readonly view: View;
  readonly directory: Directory;
  readonly generation: number;
}

/** What can be browsed in one session: its file and its capture buffers. */
export class Browser {
  private static readonly bySession = new WeakMap<Session, Browser>();
  private file: FileFrames | undefined;
  private readonly buffers = new WeakMap<CaptureBuffer, FrameStore>();
  /** Most recently used first. */
  private readonly views = new WeakMap<FrameStore, KeptView[]>();

  static of(session: Session, workspace: Workspace): Browser {
    const known = Browser.bySession.get(session);
    if (known) return known;
    const browser = new Browser(session);
    Browser.bySession.set(session, browser);
    const stop = workspace.closed.listen((closed) => {
      if (closed !== session) return;
      stop();
      void browser.file?.close();
    });
    return browser;
  }

  private constructor(private readonly session: Session) {}

  /** A stream or a pipe can't be read a second time. A file that has vanished counts, so that opening it says so. */
  get hasFile(): boolean {
    const { paths } = this.session;
    return paths.length > 0 && (this.file !== undefined || paths.every((path) => kindOf(path) !== 'stream'));
  }

  /** A buffer by its index or, without one, the file, which is indexed from the first call on. */
  store(index?: number): FrameStore {
    if (index === undefined) return (this.file ??= this.openFile());
    const buffer = this.session.probe.groups.capture.buffer(index);
    const store = this.buffers.get(buffer) ?? new BufferFrames(buffer);
    this.buffers.set(buffer, store);
    return store;
  }

  view({ buffer, filter }: { buffer?: number; filter: string }): View {
    const store = this.store(buffer);
    const { directory, sources } = this.session.probe;
    const { generation } = directory;
    const current = (this.views.get(store) ?? []).filter(
      (kept) => kept.directory === directory && kept.generation === generation,
    );
    const wanted = current.find(({ view }) => view.equation === filter) ?? {
      view: new View(store, filter, filterOf(filter, directory, sources.decapsulates)),
      directory,
      generation,
    };
    this.views.set(store, [wanted, ...current.filter((kept) => kept !== wanted)].slice(0, KEPT_VIEWS));
    return wanted.view;
  }

  private openFile(): FileFrames {
    if (!this.hasFile)
      throw new UserError(`${this.session.name} keeps no packets; start a capture buffer to see some.`);
    return new FileFrames(this.session.paths);
  }
}
