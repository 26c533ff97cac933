import { randomBytes } from 'node:crypto';
import { accessSync, closeSync, constants, existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, UserError } from '../../base/errors.ts';
import type { Section } from '../../base/sections.ts';
import type { CaptureInterface } from '../../capture/formats/format.ts';
import type { Packet, PacketSink } from '../../capture/packet.ts';
import { FileRing } from '../../capture/recording/file-ring.ts';
import { type RecordedFile, recordedFilesIn } from '../../capture/recording/recorded-files.ts';
import type { DataSource } from '../../rmon/sources/data-source.ts';
import type { Basics } from '../basics.ts';
import type { LiveCapture } from '../live/capture.ts';
import type { Session } from '../session.ts';
import { openLocked } from '../state/folder-lock.ts';
import { Arrears } from './arrears.ts';
import { RecentFrames } from './recent-frames.ts';
import {
  DEFAULT_RECORDING_SETTINGS,
  MEMORY_BYTES,
  recordingSettings,
  type RecordingSettings,
  savedRecordingSettings,
} from './settings.ts';

const TEND_MS = 1000;
/** A smaller ring might delete frames before they are counted that the capture helper has room for. */
const LEAST_BYTES_TO_POSTPONE = 400e6;
const LOCK_FILE = '.remora-recording.lock';

interface OpenRing {
  readonly ring: FileRing;
  readonly lock: number;
  readonly timer: NodeJS.Timeout;
}

/** Keeps the frames of the live capture, or of the input of `remora probe`, as they were captured. */
export class Recording {
  /** With a frame's number, this tells whether a file's frame is one that is in memory too. */
  readonly run = randomBytes(4).toString('hex');
  /** By `Packet.interfaceId`, which for a kept live frame is its ifIndex. */
  readonly interfaces: Partial<CaptureInterface>[] = [];
  settings: RecordingSettings;
  frames = 0;
  memory: RecentFrames | undefined;
  session: Session;
  private readonly saved: Section<Partial<RecordingSettings> & { version: 1 }>;
  private readonly resuming: NodeJS.Immediate;
  private readonly arrears = new Arrears({
    flush: () => this.open?.ring.flush(),
    failed: (error) => this.warn(`Some recorded frames could not be counted: ${messageOf(error)}.`),
  });
  private open: OpenRing | undefined;
  private drops = 0;
  /** Why the ring of the saved settings could not be opened. */
  private refusal: string | undefined;

  constructor(private readonly application: Basics & { readonly live: LiveCapture }) {
    this.saved = application.store.section('recording', savedRecordingSettings, { version: 1 });
    this.settings = recordingSettings.parse({ ...DEFAULT_RECORDING_SETTINGS, ...this.saved.get() });
    this.session = application.workspace.live;
    this.connect();
    application.live.postponer = { postpone: this.postpone, settle: () => this.arrears.settle() };
    application.live.dropped.listen((ifIndex, frames) => {
      if (this.session !== application.workspace.live) return;
      this.drops += frames;
      this.open?.ring.addDrops(frames, ifIndex);
    });
    // A command line has its say first: with the saved limits, the ring might delete what it is to keep.
    this.resuming = setImmediate(() => this.resume());
  }

  get folder(): string {
    return this.folderOf(this.settings);
  }

  get defaultFolder(): string {
    return resolve(this.application.store.folder ?? '.', 'recording');
  }

  /** Why nothing reaches the disk, though it should. */
  get problem(): string | undefined {
    const cause = this.open?.ring.problem;
    return cause ? `Recording in ${this.folder} is paused: ${cause}. Counting goes on.` : this.refusal;
  }

  /** Keeps this session's first reading in place of the live capture. */
  follow(session: Session): void {
    this.session.recent = this.session.probe.sources.tap = this.memory = undefined;
    this.session = session;
    this.connect();
    session.ended.listen(() => this.open?.ring.endFile());
  }

  /** Undefined values are left as they are. Those that are not saved hold for this run. */
  configure(changes: Partial<RecordingSettings>, { save = true } = {}): void {
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    const settings = recordingSettings.parse({ ...this.settings, ...given });
    const stays = settings.disk && this.open?.ring.folder === this.folderOf(settings);
    const lock = settings.disk && !stays ? takeFolder(this.folderOf(settings)) : undefined;
    try {
      if (save) this.saved.set({ ...this.saved.get(), ...given });
    } catch (error) {
      if (lock !== undefined) closeSync(lock);
      throw error;
    }
    this.arrears.settle();
    this.settings = settings;
    this.refusal = undefined;
    if (stays) this.open?.ring.limit(settings);
    else this.close();
    if (lock !== undefined) this.openRing(lock);
    this.connect();
  }

  /** Oldest first, with all frames so far. Files stay when recording is turned off. */
  files(): readonly RecordedFile[] {
    this.open?.ring.flush();
    try {
      return this.open?.ring.files.slice() ?? recordedFilesIn(this.folder);
    } catch {
      return [];
    }
  }

  erase(): void {
    this.arrears.settle();
    if (this.open) return this.open.ring.erase();
    if (!existsSync(this.folder)) return;
    const lock = takeFolder(this.folder);
    try {
      new FileRing(this.folder, this.settings, this.run, []).erase();
    } finally {
      closeSync(lock);
    }
  }

  close(): void {
    clearImmediate(this.resuming);
    const { open } = this;
    if (!open) return;
    this.arrears.settle();
    this.open = undefined;
    clearInterval(open.timer);
    open.ring.endFile();
    closeSync(open.lock);
  }

  private folderOf({ folder }: RecordingSettings): string {
    return folder ? resolve(folder) : this.defaultFolder;
  }

  private connect(): void {
    const { session, settings } = this;
    const { sources } = session.probe;
    const provenance = (): RecentFrames['provenance'] => ({ interfaces: this.interfaces, drops: this.drops });
    // The system gives the memory only as frames fill it.
    if (settings.memory && !session.canReread)
      this.memory ??= new RecentFrames(MEMORY_BYTES, this.frames + 1, provenance);
    else this.memory = undefined;
    session.recent = this.memory;
    sources.tap = this.memory || settings.disk ? this.take : undefined;
  }

  /** A frame that is counted late goes to the memory only then, which spares a copy while time is short. */
  private readonly take = (packet: Packet, source: DataSource): void => {
    const { interfaceId } = packet;
    if (source.kind === 'live') packet.interfaceId = source.ifIndex;
    const number = this.arrears.counting || this.record(packet, source);
    this.memory?.add(packet, number);
    packet.interfaceId = interfaceId;
  };

  /** Gives the frame's number. */
  private record(packet: Packet, source: DataSource): number {
    if (source.kind === 'live') this.interfaces[source.ifIndex] ??= { name: source.link.name };
    if (++this.frames === 1 && this.refusal) this.warn(this.refusal);
    this.open?.ring.add(packet, this.frames);
    return this.frames;
  }

  private readonly postpone = (packet: Packet, source: DataSource, sink: PacketSink, isBehind: boolean): boolean => {
    const { arrears, open } = this;
    if (!open || (!isBehind && arrears.isEmpty)) return false;
    const isWriting = open.ring.problem === undefined && this.session === this.application.workspace.live;
    if (!isWriting || this.settings.bytes < LEAST_BYTES_TO_POSTPONE) {
      arrears.settle();
      return false;
    }
    arrears.add(packet, this.frames + 1, source, sink, isBehind);
    const { interfaceId } = packet;
    packet.interfaceId = source.ifIndex;
    this.record(packet, source);
    packet.interfaceId = interfaceId;
    if (open.ring.problem !== undefined) arrears.settle(packet);
    return true;
  };

  private warn(text: string): void {
    this.application.notices.emit({ kind: 'message', level: 'warning', text });
  }

  /** Opens the ring if the saved settings ask for one. A folder that has gone must not keep Remora from starting. */
  private resume(): void {
    try {
      if (this.settings.disk && !this.open) this.openRing(takeFolder(this.folder));
    } catch (error) {
      this.refusal = messageOf(error);
    }
  }

  private openRing(lock: number): void {
    const ring = new FileRing(this.folder, this.settings, this.run, this.interfaces);
    ring.wrote.listen((stretch) => this.arrears.follow(stretch));
    ring.problemChanged.listen(() => {
      const { problem } = this;
      const text = problem ?? `Recording in ${ring.folder} has resumed.`;
      this.application.notices.emit({ kind: 'message', level: problem ? 'warning' : 'info', text });
    });
    this.open = { ring, lock, timer: setInterval(() => ring.tend(), TEND_MS).unref() };
  }
}

/** Two rings in one folder would delete each other's files. Gives the descriptor that holds the lock. */
function takeFolder(folder: string): number {
  let lock: number | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.R_OK | constants.W_OK);
    lock = openLocked(join(folder, LOCK_FILE));
  } catch (error) {
    throw new UserError(`Can't record in ${folder}: ${messageOf(error)}. Choose another folder.`);
  }
  if (lock === undefined) throw new UserError(`Another Remora is recording in ${folder}. Choose another folder.`);
  return lock;
}
