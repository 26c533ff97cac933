import { Directory } from '../decode/directory/directory.ts';
import { CATALOG } from '../protocols/index.ts';
import type { GroupContext } from '../rmon/context.ts';
import { Budget } from '../rmon/mib/budget.ts';
import type { Notification } from '../rmon/mib/notification.ts';
import { Registry } from '../rmon/mib/registry.ts';
import { Restorer } from '../rmon/mib/restorer.ts';
import { withChanges, type SavedRows } from '../rmon/mib/saved.ts';
import { Signal } from '../base/signal.ts';
import type { DataSource } from '../rmon/sources/data-source.ts';
import { Sources } from '../rmon/sources/sources.ts';
import type { Section, Sections } from '../base/sections.ts';
import { StateStore } from './state/store.ts';
import { Clock } from '../base/time/clock.ts';
import { LiveTime, type HostTime } from '../base/time/live-time.ts';
import { buildGroups, type Groups } from './groups.ts';
import { dropDamagedRows, savedRows, type RowScope } from './saved-rows.ts';

export interface ProbeOptions {
  /** The clock follows the host's time, not the frames'. */
  readonly live?: boolean;
  readonly hostTime?: HostTime;
  readonly strictFrames?: boolean;
  readonly decapsulate?: boolean;
  readonly store?: Sections;
  readonly scope?: RowScope;
}

/** What a reset of the probe builds anew. */
interface Boot {
  readonly context: GroupContext;
  readonly groups: Groups;
  readonly restorer: Restorer;
  readonly withDefaults: Set<DataSource>;
}

/** One MIB, with the clock and the data sources that feed it. */
export class Probe {
  readonly clock = new Clock();
  readonly sources: Sources;
  readonly notifications = new Signal<[notification: Notification]>();
  readonly warned = new Signal<[warning: string]>();
  /** Fires after a reset, when `registry`, `directory` and `groups` are new, and before the saved rows come back. */
  readonly restarted = new Signal<[kind: 'warm' | 'cold']>();
  private readonly store: Sections;
  private readonly saved: Section<SavedRows>;
  private readonly scope: RowScope;
  private boot: Boot;

  constructor({
    live,
    hostTime,
    strictFrames = false,
    decapsulate = false,
    store = StateStore.inMemory(),
    scope = 'rows',
  }: ProbeOptions = {}) {
    const directory = new Directory(CATALOG);
    this.store = store;
    this.scope = scope;
    this.saved = savedRows(store, scope);
    this.sources = new Sources(
      this.clock,
      live ? new LiveTime(this.clock, hostTime) : undefined,
      directory,
      strictFrames,
    );
    this.sources.decapsulates = decapsulate;
    this.boot = this.build(directory);
    this.restoreSaved();
  }

  get registry(): Registry {
    return this.boot.context.registry;
  }

  get directory(): Directory {
    return this.boot.context.directory;
  }

  get budget(): Budget {
    return this.boot.context.budget;
  }

  get groups(): Groups {
    return this.boot.groups;
  }

  /** Files and interfaces get theirs before their first frame, and VLANs only when asked. */
  addDefaultCollections(source: DataSource): void {
    if (this.boot.withDefaults.has(source)) return;
    this.boot.withDefaults.add(source);
    this.boot.context.defaultsWanted.emit(source);
  }

  /** Brings back those saved rows and values that could not come back before. */
  restoreSaved(): void {
    this.boot.restorer.restore();
  }

  /** Open files share their saved rows, so this can be true of a row that another of them has made since. */
  hasSaved(table: string, index: number): boolean {
    return this.saved.get()[table]?.[index] !== undefined;
  }

  endInput(): void {
    this.sources.settle();
    this.boot.context.inputEnded.emit();
    this.sources.forgetFlows();
  }

  close(): void {
    this.sources.liveTime?.stop();
    this.clock.close();
  }

  private build(directory: Directory): Boot {
    const { clock, sources, store, saved } = this;
    const registry = new Registry();
    const restorer = new Restorer(registry, saved.get(), (rows) => dropDamagedRows(store, this.scope, rows));
    registry.refreshing.listen(() => {
      sources.now();
      sources.settle();
    });
    registry.save = (changes) => {
      saved.set(withChanges(saved.get(), changes));
      restorer.supersede(changes);
    };
    const context: GroupContext = {
      registry,
      clock,
      sources,
      directory,
      store,
      budget: new Budget((text) => this.warned.emit(text)),
      defaultsWanted: new Signal(),
      inputEnded: new Signal(),
      notify: (notification) => this.notifications.emit(notification),
      reset: (kind) => {
        if (kind === 'cold') saved.set({});
        setImmediate(() => this.restart(kind));
      },
    };
    const groups = buildGroups(context);
    sources.added.listen(() => this.restoreSaved());
    sources.monitoring.listen((source) => {
      // Saved rows first, since one of them may be a default row that somebody changed.
      this.restoreSaved();
      if (source.kind !== 'vlan') this.addDefaultCollections(source);
      this.restoreSaved();
    });
    return { context, groups, restorer, withDefaults: new Set() };
  }

  private restart(kind: 'warm' | 'cold'): void {
    const directory = new Directory(CATALOG);
    this.sources.now();
    this.sources.reset(directory);
    this.clock.rewind();
    this.boot = this.build(directory);
    this.restarted.emit(kind);
    this.restoreSaved();
    this.sources.announceAll();
  }
}
