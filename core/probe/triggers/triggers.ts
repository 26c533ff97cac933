import { accessSync, constants, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, UserError } from '../../base/errors.ts';
import type { Section } from '../../base/sections.ts';
import type { Basics } from '../basics.ts';
import { savedRows } from '../saved-rows.ts';
import type { Session } from '../session.ts';
import { Recorder, type Recording } from './recorder.ts';

/** By the index of the buffer. */
type Recordings = Readonly<Record<string, Recording>>;

function parse(value: unknown): Recordings {
  const fits = ({ event, seconds, folder, repeat }: Recording): boolean =>
    [event, seconds].every(Number.isFinite) && typeof folder === 'string' && typeof repeat === 'boolean';
  if (typeof value === 'object' && value && Object.values(value as Recordings).every(fits)) return value as Recordings;
  throw new Error('not recordings by buffer');
}

const without = (recordings: Recordings, buffer: number): Recordings =>
  Object.fromEntries(Object.entries(recordings).filter(([index]) => Number(index) !== buffer));

/**
 * Buffers that freeze and save themselves after an alarm. Only this program's user can set one up, since it writes
 * files. Those of the live probe and of `remora probe` are saved; one on an opened file lasts while that is open.
 */
export class Triggers {
  private readonly saved: Section<Recordings>;
  private readonly ofOpenFiles = new WeakMap<Session, Recordings>();
  private readonly written = new WeakMap<Session, Map<number, Map<number, string>>>();
  private readonly recorders = new Map<Session, Map<number, Recorder>>();

  constructor(private readonly application: Basics) {
    const { store, workspace } = application;
    this.saved = store.section('triggers', { parse }, {});
    workspace.onBoot((session) => this.connect(session));
    workspace.closed.listen((session) => {
      this.dismiss(session);
      this.recorders.delete(session);
    });
  }

  get defaultFolder(): string {
    return join(this.application.store.folder ?? '.', 'captures');
  }

  /** Makes the folder now, so that a bad path is found out today and not when the alarm fires. */
  prepareFolder(folder: string = this.defaultFolder): string {
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      accessSync(folder, constants.W_OK);
      return resolve(folder);
    } catch (error) {
      throw new UserError(`Can't save captures in ${folder}: ${messageOf(error)}. Choose another folder.`);
    }
  }

  add(session: Session, buffer: number, recording: Recording): void {
    if (this.isLasting(buffer)) this.saved.set({ ...this.saved.get(), [buffer]: recording });
    else this.ofOpenFiles.set(session, { ...this.ofOpenFiles.get(session), [buffer]: recording });
  }

  recorder(session: Session, buffer: number): Recorder | undefined {
    const recording = this.ofOpenFiles.get(session)?.[buffer] ?? this.saved.get()[buffer];
    const recorders = this.recorders.get(session);
    if (!recording || !recorders || !session.probe.groups.capture.buffers.row(buffer)) return undefined;
    const recorder =
      recorders.get(buffer) ??
      new Recorder(session.probe, buffer, recording, this.application.notices, this.writtenBy(session, buffer));
    recorders.set(buffer, recorder);
    return recorder;
  }

  /** Saves at once the buffers whose alarm has fired, and waits for the files. */
  async close(): Promise<void> {
    await Promise.all([...this.recorders.keys()].map((session) => this.finish(session)));
  }

  /** Reading a file again fires its alarms again, which must not save the same packets a second time. */
  private writtenBy(session: Session, buffer: number): Map<number, string> | undefined {
    if (!session.canReread) return undefined;
    const byBuffer = this.written.get(session) ?? new Map<number, Map<number, string>>();
    if (!byBuffer.has(buffer)) this.written.set(session, byBuffer.set(buffer, new Map()));
    return byBuffer.get(buffer);
  }

  private isLasting(buffer: number): boolean {
    return savedRows(this.application.store, 'rows').get().bufferControlTable?.[buffer] !== undefined;
  }

  private connect(session: Session): void {
    const { events, capture } = session.probe.groups;
    if (!this.recorders.has(session)) session.ended.listen(() => void this.finish(session));
    this.dismiss(session);
    this.recorders.set(session, new Map());
    events.fired.listen((event, cause) => {
      for (const { id } of capture.buffers.all()) {
        const file = this.recorder(session, id)?.hear(event, cause.description);
        cause.file ??= file;
      }
    });
    capture.buffers.changed.listen(([buffer]) => {
      if (!capture.buffers.row(buffer)) this.forget(session, buffer);
    });
  }

  private async finish(session: Session): Promise<void> {
    await Promise.all([...(this.recorders.get(session)?.values() ?? [])].map((recorder) => recorder.finish()));
  }

  /** Ends the recorders of a probe that is gone. A file still has its packets, and others would be lost. */
  private dismiss(session: Session): void {
    if (session.canReread) this.recorders.get(session)?.forEach((recorder) => recorder.cancel());
    else void this.finish(session);
  }

  private forget(session: Session, buffer: number): void {
    void this.recorders.get(session)?.get(buffer)?.finish();
    this.recorders.get(session)?.delete(buffer);
    this.written.get(session)?.delete(buffer);
    this.ofOpenFiles.set(session, without(this.ofOpenFiles.get(session) ?? {}, buffer));
    if (this.isLasting(buffer)) return;
    try {
      this.saved.set(without(this.saved.get(), buffer));
    } catch (error) {
      session.warn(messageOf(error));
    }
  }
}
