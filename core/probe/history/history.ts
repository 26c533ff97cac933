import { messageOf, UserError } from '../../base/errors.ts';
import type { Section } from '../../base/sections.ts';
import type { Slice } from '../../history/feed/slices.ts';
import { type Answer, HistoryProcess } from '../../history/process/client.ts';
import type { Queries, Question } from '../../history/queries/queries.ts';
import { UnavailableError } from '../../history/store/database.ts';
import { historyFolder, listFiles } from '../../history/store/files.ts';
import { enforceLimits, eraseHistory, type Usage, usageOf } from '../../history/store/upkeep.ts';
import type { Row } from '../../history/tables.ts';
import { HOUR, MINUTE, type Range } from '../../history/time.ts';
import type { Basics } from '../basics.ts';
import type { OwnPlaces } from '../own-places.ts';
import type { Session } from '../session.ts';
import { deliver } from './delivery.ts';
import { type Cut, Feed } from './feed.ts';
import { DEFAULT_HISTORY_SETTINGS, historySettings, type HistorySettings, savedHistorySettings } from './settings.ts';

const TICK_MS = 500;
/** A connection's site and program are known this long after its start, and its first slice waits for them. */
const NAMING_MS = 2000;
/** The history's process gives its memory back after so long without work. */
const IDLE_MS = 3 * MINUTE;
/** A process that is this many minutes behind is stuck, and what waits for it must not pile up. */
const MAX_BEHIND = 5;
const MAX_EVENTS = 5000;

/** Keeps the live capture, or the input of `remora probe`, on disk, and answers for the past. */
export class History {
  /** Off until `start`. */
  settings: HistorySettings;
  /** Why nothing reaches the disk, though it should. */
  problem: string | undefined;
  readonly folder: string | undefined;
  private readonly saved: Section<Partial<HistorySettings> & { version: 1; told?: boolean }>;
  private readonly process: HistoryProcess;
  private session: Session;
  private feed: Feed | undefined;
  private young: Slice[] = [];
  private timer: NodeJS.Timeout | undefined;
  /** Rows reach the process in the order of their cuts. */
  private queue: Promise<unknown> = Promise.resolve();
  private minutesBehind = 0;
  /** Grows with each erasing, which also drops what is on its way. */
  private era = 0;
  private hasUnwritten = false;
  /** The latest minute of which a part was sent before its end. */
  private minuteCutInto: number | undefined;
  private isClosed = false;
  /** On the steady clock. */
  private readonly last = { use: 0, write: 0, limits: 0, minute: 0 };

  constructor(private readonly application: Basics & { readonly ownPlaces: OwnPlaces }) {
    const { store, workspace } = application;
    this.saved = store.section('history', savedHistorySettings, { version: 1 });
    this.settings = historySettings.parse({ ...DEFAULT_HISTORY_SETTINGS, ...this.saved.get(), on: false });
    this.folder = store.folder && historyFolder(store.folder);
    this.process = new HistoryProcess(this.folder ?? '', (text) => this.say('warning', text));
    this.session = workspace.live;
    workspace.onBoot((session) => void (session === this.session && this.feed && this.connect()));
  }

  /** True from the first live capture that is kept until `acknowledge`. */
  get needsNotice(): boolean {
    return this.settings.on && !this.saved.get().told && this.session.probe.sources.captured().length > 0;
  }

  get usage(): Usage {
    return this.folder ? usageOf(this.folder) : { bytes: 0, damaged: [] };
  }

  /** Those of earlier runs too, latest first. None where they can't be read: the log in memory must still show. */
  async events(range: Range): Promise<Row<'events'>[]> {
    try {
      const isKept =
        this.folder && listFiles(this.folder, 'events').some(({ from, to }) => from < range.to && to > range.from);
      return isKept ? (await this.ask('events', { range, top: MAX_EVENTS })).rows : [];
    } catch (error) {
      if (!this.problem) this.say('warning', (this.problem = messageOf(error)));
      return [];
    }
  }

  /** With the saved settings, which have it on unless the user turned it off. */
  start(): void {
    this.configure({ on: this.saved.get().on ?? DEFAULT_HISTORY_SETTINGS.on }, { save: false });
  }

  /** Keeps this session's reading in place of the live capture. It comes before `configure`. */
  follow(session: Session): void {
    this.session = session;
  }

  /** Undefined values are left as they are. Those that are not saved hold for this run. */
  configure(changes: Partial<HistorySettings>, { save = true } = {}): void {
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    const settings = historySettings.parse({ ...this.settings, ...given });
    if (save) this.saved.set({ ...this.saved.get(), ...given });
    const isSwitched = settings.on !== this.settings.on;
    this.settings = settings;
    if (isSwitched) this.connect();
    this.timer ??= setInterval(() => this.tick(), TICK_MS).unref();
    if (this.session.kind === 'live') this.applyLimits();
  }

  acknowledge(): void {
    this.saved.set({ ...this.saved.get(), told: true });
  }

  /** The answer includes all that has been counted up to now. */
  async ask<Name extends Question>(question: Name, ...query: Parameters<Queries[Name]>): Promise<Answer<Name>> {
    if (!this.folder || this.isClosed) throw new UserError('This Remora keeps no history.');
    const isPast = (query[0]?.range?.to ?? Infinity) <= (this.feed?.minute ?? NaN) - MINUTE;
    await this.send(isPast ? {} : this.cutNow());
    this.timer ??= setInterval(() => this.tick(), TICK_MS).unref();
    this.last.use = performance.now();
    return this.process.ask(question, ...query);
  }

  /** Resolves when all that has been counted is on the disk, or can't be. */
  keepAll(): Promise<void> {
    void this.send(this.cutNow());
    return this.write();
  }

  /** Keeping goes on from now, if it is on. */
  async erase(): Promise<void> {
    const { folder } = this;
    this.era++;
    this.feed?.stop();
    this.feed = this.problem = undefined;
    this.young = [];
    this.hasUnwritten = false;
    this.connect();
    const erased = this.process.stop().then(() => folder && eraseHistory(folder));
    this.queue = Promise.allSettled([this.queue, erased]);
    await erased.catch((error: unknown) => {
      throw new UserError(`Can't erase the history: ${messageOf(error)}`);
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    this.connect();
    await this.queue;
    await this.process.stop();
  }

  private connect(): void {
    if (this.feed) void this.keepAll();
    this.feed?.stop();
    const isWanted = this.settings.on && this.folder !== undefined && !this.isClosed;
    this.feed = isWanted ? new Feed(this.session.probe, (cut) => this.endMinute(cut)) : undefined;
  }

  private cutNow(): Partial<Cut> {
    if (this.session.kind === 'live') this.feed?.tick();
    const cut = this.feed?.cut();
    this.minuteCutInto = this.feed?.minute;
    return { ...cut, slices: [...this.young.splice(0), ...(cut?.slices ?? [])] };
  }

  private endMinute(cut: Cut): void {
    if (this.session.kind !== 'live') return void this.send(cut);
    if (this.minutesBehind >= MAX_BEHIND) return void this.process.stop();
    const isYoung = ({ minute, after }: Slice): boolean => after.start > minute + MINUTE - NAMING_MS;
    void this.send({ ...cut, slices: [...this.young, ...cut.slices.filter((slice) => !isYoung(slice))] });
    this.young = cut.slices.filter(isYoung);
    this.last.minute = performance.now();
    this.minutesBehind++;
    void this.write(this.feed?.minute).then(() => this.minutesBehind--);
  }

  private tick(): void {
    const { feed, last } = this;
    const now = performance.now();
    if (this.session.kind === 'live') feed?.tick();
    // A pipe's minutes may pass at any speed.
    else if (feed && this.session.state === 'reading' && now - last.write > MINUTE / 2) void this.keepAll();
    if (this.young.length > 0 && now - last.minute > NAMING_MS) {
      void this.send({ slices: this.young.splice(0) });
      void this.write(feed?.minute);
    }
    if (now - last.limits > HOUR && last.limits > 0) this.applyLimits();
    if (now - last.use > IDLE_MS && !this.hasUnwritten) void this.process.stop();
  }

  private send(cut: Partial<Cut>): Promise<void> {
    const { era } = this;
    const { sources } = this.session.probe;
    return this.inOrder(() =>
      deliver(
        cut,
        (ifIndex) => sources.get(ifIndex)?.link.name ?? '',
        () => this.application.ownPlaces.places,
        async (batch) => {
          if (era !== this.era) return;
          this.hasUnwritten = true;
          this.last.use = performance.now();
          await this.process.send({ kind: 'add', batch });
        },
      ),
    );
  }

  private write(except?: number): Promise<void> {
    this.last.write = performance.now();
    return this.inOrder(async () => {
      if (!this.hasUnwritten) return;
      await this.process.send({ kind: 'write', except });
      if (!this.isClosed) this.tidy();
      this.hasUnwritten = except !== undefined && except === this.minuteCutInto;
      if (this.problem) this.say('info', 'The history is being kept again.');
      this.problem = undefined;
    });
  }

  private tidy(): void {
    // The frames of an old file would be too old the moment that they are written.
    const now = Math.min(Date.now(), this.session.probe.clock.wallTime());
    // Files that could not be merged answer as well, and each minute brings another try.
    this.process.send({ kind: 'tidy', limits: this.settings, now }).catch(() => undefined);
  }

  /** For when nothing is written, and so nothing is tidied. */
  private applyLimits(): void {
    this.last.limits = performance.now();
    try {
      if (this.folder) enforceLimits(this.folder, this.settings, Date.now());
    } catch (error) {
      this.say('warning', `Can't delete the history's old files: ${messageOf(error)}`);
    }
  }

  private inOrder(work: () => Promise<void>): Promise<void> {
    const { era } = this;
    const done = this.queue
      .then(() => (era === this.era ? work() : undefined))
      .catch((error: unknown) => void (era === this.era && this.pause(error)));
    return (this.queue = done);
  }

  private pause(error: unknown): void {
    const isFull = /No space left|ENOSPC|quota|not enough space/i.test(messageOf(error));
    const cause = isFull ? `the disk that holds ${this.folder} is full` : messageOf(error).replace(/\.$/, '');
    const problem =
      error instanceof UnavailableError
        ? `${cause}. All else works.`
        : `The history is paused: ${cause}. Capture goes on.`;
    if (!this.problem) this.say('warning', problem);
    this.problem = problem;
    if (!(error instanceof UnavailableError)) return;
    this.feed?.stop();
    this.feed = undefined;
    this.hasUnwritten = false;
  }

  private say(level: 'info' | 'warning', text: string): void {
    this.application.notices.emit({ kind: 'message', level, text });
  }
}
