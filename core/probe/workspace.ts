import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { kindOf, pathList } from '../capture/file-list.ts';
import { captureName, type CapturePaths, checkCapture } from '../capture/read-capture.ts';
import { UserError } from '../base/errors.ts';
import { Signal } from '../base/signal.ts';
import type { Probe, ProbeOptions } from './probe.ts';
import { Session, type SessionKind } from './session.ts';

const LIVE_SESSION = 'live';
const MAX_FILES = 16;

type Preparation = (probe: Probe) => void;

/** The live capture and the open files, each with a probe of its own. */
export class Workspace {
  readonly live: Session;
  /** Fires when a session has been opened, has ended, was read anew or reset, or has been closed. */
  readonly changed = new Signal();
  readonly closed = new Signal<[session: Session]>();
  private readonly files = new Map<string, Session>();
  private readonly preparations = new Map<Session, Preparation[]>();
  private readonly bootHooks: ((session: Session) => void)[] = [];
  private opened = 0;
  private main: Session | undefined;
  private sample: Promise<string> | undefined;
  private sampleFolder: string | undefined;

  constructor(private readonly options: Pick<ProbeOptions, 'store' | 'strictFrames' | 'decapsulate' | 'hostTime'>) {
    this.live = this.adopt(new Session(LIVE_SESSION, 'live', 'Live capture', undefined, options));
  }

  /** The live capture first, then the files from oldest to newest. */
  get sessions(): Session[] {
    return [this.live, ...this.files.values()];
  }

  /** The session that SNMP serves: the one that `openMain` opened, else a live capture, else the newest file. */
  get shared(): Session {
    if (this.main) return this.main;
    return this.live.probe.sources.captured().length > 0 ? this.live : ([...this.files.values()].at(-1) ?? this.live);
  }

  session(id: string): Session {
    const session = id === LIVE_SESSION ? this.live : this.files.get(id);
    if (!session) throw new UserError('That capture has been closed.');
    return session;
  }

  /** Runs for every session, now and whenever one gets a new registry, before its frames arrive. */
  onBoot(hook: (session: Session) => void): void {
    this.bootHooks.push(hook);
    for (const session of this.sessions) {
      hook(session);
      session.probe.restoreSaved();
    }
  }

  /** Resolves as soon as the files are known to be a capture. It is read from then on. */
  async openFile(paths: CapturePaths): Promise<Session> {
    const absolute = pathList(paths).map((path) => resolve(path));
    await checkCapture(absolute);
    return this.read(this.add('file', captureName(absolute), absolute, 'fileRows'));
  }

  /**
   * The input of `remora probe`, files or `-`. It has the saved rows that a live capture would have.
   * Nothing is read until `session.read()`, so that the agent can be listening first.
   */
  async openMain(paths: CapturePaths): Promise<Session> {
    await checkCapture(paths);
    const absolute = pathList(paths).map((path) => (path === '-' ? path : resolve(path)));
    // Its twin would take the same saved alarms for its own, and they would run twice.
    this.live.probe.close();
    // A named pipe can't be read again either.
    const isStream = absolute.some((path) => kindOf(path) === 'stream');
    this.main = this.add(isStream ? 'stdin' : 'file', captureName(absolute), absolute, 'rows');
    this.changed.emit();
    return this.main;
  }

  async openSample(): Promise<Session> {
    const path = await (this.sample ??= this.writeSample());
    const open = [...this.files.values()].find(({ kind }) => kind === 'sample');
    return open ?? this.read(this.add('sample', 'Sample office traffic', path, 'fileRows'));
  }

  /** Reads a file again, so that rows made since see all of it. `prepare` runs before this and every later reading. */
  reopen(id: string, prepare?: Preparation): Session {
    const session = this.session(id);
    if (!session.canReread) throw new UserError(`${session.name} can't be read again.`);
    if (prepare) this.preparations.set(session, [...(this.preparations.get(session) ?? []), prepare]);
    return this.read(session);
  }

  /** A row counts only what comes after it, so a file is read again for it. Other input just goes on. */
  countAgain(session: Session): void {
    if (session.canReread) this.read(session);
  }

  /** A file is counted anew, and other input from now on. */
  decapsulate(session: Session, on: boolean): void {
    session.decapsulate(on);
    if (session.canReread) this.read(session);
    else this.changed.emit();
  }

  canClose(session: Session): boolean {
    return session !== this.live && session !== this.main;
  }

  close(id: string): void {
    const session = this.session(id);
    if (!this.canClose(session)) throw new UserError(`${session.name} can't be closed.`);
    session.close();
    this.files.delete(id);
    this.preparations.delete(session);
    this.closed.emit(session);
    this.changed.emit();
  }

  closeAll(): void {
    for (const session of this.sessions) {
      session.close();
      this.closed.emit(session);
    }
    if (this.sampleFolder) rmSync(this.sampleFolder, { recursive: true, force: true });
  }

  private add(kind: SessionKind, name: string, paths: CapturePaths, scope: ProbeOptions['scope']): Session {
    if (this.files.size >= MAX_FILES) throw new UserError(`At most ${MAX_FILES} files can be open. Close one first.`);
    const session = this.adopt(new Session(`file-${++this.opened}`, kind, name, paths, { ...this.options, scope }));
    this.files.set(session.id, session);
    return session;
  }

  private adopt(session: Session): Session {
    const boot = (): void => {
      for (const hook of this.bootHooks) hook(session);
      session.probe.restoreSaved();
      session.probe.sources.monitoring.listen(({ kind }) => kind === 'live' && this.changed.emit());
    };
    boot();
    session.booted.listen(() => {
      boot();
      this.changed.emit();
    });
    session.ended.listen(() => this.changed.emit());
    return session;
  }

  private read(session: Session): Session {
    session.read((probe) => this.preparations.get(session)?.forEach((prepare) => prepare(probe)));
    this.changed.emit();
    return session;
  }

  private async writeSample(): Promise<string> {
    const { writeSample } = await import('../sample/index.ts');
    this.sampleFolder = mkdtempSync(join(tmpdir(), 'remora-sample-'));
    const path = join(this.sampleFolder, 'sample.pcap');
    await writeSample(path);
    return path;
  }
}
