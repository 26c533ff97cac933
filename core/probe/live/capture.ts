import { ANY_INTERFACE, type HostInterface } from '../../capture/host/interface.ts';
import { defaultRoute, listHostInterfaces } from '../../capture/host/interfaces.ts';
import { Programs } from '../../capture/host/programs/programs.ts';
import { captureRights, type Rights } from '../../capture/live/rights.ts';
import { messageOf, UserError } from '../../base/errors.ts';
import { Signal } from '../../base/signal.ts';
import type { Section } from '../../base/sections.ts';
import type { Basics } from '../basics.ts';
import { type LiveInterface, LivePort, type Postponer } from './port.ts';
import { namePrograms } from './program-names.ts';
import { MAX_LIVE_IF_INDEX, Roster } from './roster.ts';
import { type CaptureSettings, captureSettings, DEFAULT_CAPTURE_SETTINGS } from './settings.ts';

export type { LiveInterface };

const POLL_MS = 1000;
/** A read of the MIB sees links at most this old, unless the host has so many that asking would take too long. */
const FRESH_MS = 100;
const MAX_SHARE_OF_TIME = 0.02;
const ROUTE_MS = 5000;
const NAMES_SHOWN = 12;

interface Saving {
  /** False for values from the command line or a config file, which hold for this run only. */
  readonly save?: boolean;
}

/** The host's interfaces as data sources of the live session, and capture on those that are asked for. */
export class LiveCapture {
  /** Fires when an interface comes or goes, or its capture changes state. */
  readonly changed = new Signal();
  /** Frames that `send` accepted and the interface then refused. */
  readonly sendFailed = new Signal<[ifIndex: number, frames: number]>();
  /** Frames that the kernel has dropped. */
  readonly dropped = new Signal<[ifIndex: number, frames: number]>();
  postponer: Postponer | undefined;
  settings: CaptureSettings;
  private readonly savedSettings: Section<Partial<CaptureSettings>>;
  private readonly roster: Roster;
  private readonly programs = new Programs();
  private readonly ports = new Map<number, LivePort>();
  private readonly speedsOfThisRun = new Map<string, number | undefined>();
  private readonly timer: NodeJS.Timeout;
  private freshUntil = 0;
  private route = { name: undefined as string | undefined, freshUntil: 0 };
  private showsAny = false;
  private isClosed = false;

  constructor(
    private readonly application: Basics,
    private readonly listInterfaces: () => HostInterface[] = listHostInterfaces,
  ) {
    const { store, workspace } = application;
    this.savedSettings = store.section('capture', captureSettings.partial(), {});
    this.settings = { ...DEFAULT_CAPTURE_SETTINGS, ...this.savedSettings.get() };
    this.roster = new Roster(store);
    this.programs.failed.listen((cause) => {
      const text = `Programs may read "unknown": ${messageOf(cause)}.`;
      application.notices.emit({ kind: 'message', level: 'warning', text });
    });
    this.poll();
    this.timer = setInterval(() => this.poll(), POLL_MS).unref();
    workspace.onBoot((session) => {
      if (session !== workspace.live) return;
      namePrograms(session.probe.groups.connections, this.programs);
      // An alarm reads through the registry too, so it learns of a lost link before it judges its sample.
      session.probe.registry.refreshing.listen(() => void (performance.now() > this.freshUntil && this.updateLinks()));
    });
  }

  /** Those that the host has, and those that have been captured and are gone. */
  interfaces(): LiveInterface[] {
    const now = performance.now();
    if (now > this.route.freshUntil) this.route = { name: defaultRoute()?.interfaceName, freshUntil: now + ROUTE_MS };
    return [...this.ports.values()]
      .filter((port) => port.isPresent || port.source.monitored)
      .map((port) => port.describe(this.route.name));
  }

  rights(): Promise<Rights> {
    return captureRights();
  }

  /** Resolves to the ifIndex once frames are being counted, or the interface is down and being waited for. */
  async start(name: string, { save = true }: Saving = {}): Promise<number> {
    if (this.isClosed) throw new UserError('Remora is shutting down.');
    this.showsAny ||= name === ANY_INTERFACE.name && process.platform === 'linux';
    this.discover();
    const port = this.portOf(name);
    await port.start(this.settings);
    this.roster.amend(name, { captured: true, ...(save && { running: true }) });
    this.saveRoster();
    return port.source.ifIndex;
  }

  /** The counts stay, and carry on with the next start. */
  stop(name: string): void {
    this.portOf(name).stop();
    this.markStopped(name);
  }

  /** Starts the captures that were running when the app last ended. Gives the reason for each that can't start. */
  async resume(): Promise<string[]> {
    const problems: string[] = [];
    for (const name of this.roster.running()) {
      await this.start(name).catch((error: unknown) => {
        if (this.isClosed) return;
        this.markStopped(name);
        problems.push(`The capture on ${name} did not resume: ${messageOf(error)}.`);
      });
    }
    return problems;
  }

  /** Applies to running captures too. Undefined values are left as they are. */
  configure(changes: Partial<CaptureSettings>, { save = true }: Saving = {}): void {
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    const settings = captureSettings.parse({ ...this.settings, ...given });
    if (save) this.savedSettings.set({ ...this.savedSettings.get(), ...given });
    this.settings = settings;
    for (const port of this.ports.values()) port.configure(settings);
  }

  /** The speed that utilization is measured against. Undefined goes back to what the link reports. */
  setSpeed(name: string, bitsPerSecond: number | undefined, { save = true }: Saving = {}): void {
    if (save) {
      this.portOf(name);
      this.roster.amend(name, { speed: bitsPerSecond });
      this.roster.save();
    }
    this.speedsOfThisRun.set(name, bitsPerSecond);
    this.find(name)?.setSpeed(bitsPerSecond);
  }

  /** Sends a copy of a frame. False when the interface is not being captured, or too much is waiting for it. */
  send(ifIndex: number, frame: Uint8Array): boolean {
    return this.ports.get(ifIndex)?.send(frame) ?? false;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    this.programs.close();
    for (const port of this.ports.values()) port.stop();
  }

  private markStopped(name: string): void {
    this.roster.amend(name, { running: undefined });
    this.saveRoster();
  }

  private find(name: string): LivePort | undefined {
    return [...this.ports.values()].find((port) => port.source.link.name === name);
  }

  private portOf(name: string): LivePort {
    const port = this.find(name);
    if (port && (port.isPresent || port.source.monitored)) return port;
    const names = this.listInterfaces().map((link) => link.name);
    if (names.includes(name))
      throw new UserError(`Remora follows at most ${MAX_LIVE_IF_INDEX} interfaces, and ${name} is past that`);
    const choices = `${names.slice(0, NAMES_SHOWN).join(', ')}${names.length > NAMES_SHOWN ? ', …' : ''}`;
    throw new UserError(`there is no interface named ${name}; choose one of ${choices} (see "remora interfaces")`);
  }

  private poll(): void {
    this.discover();
    const now = performance.now();
    for (const port of this.ports.values()) port.sampleRate(now);
  }

  private updateLinks(): Map<string, HostInterface> {
    const began = performance.now();
    const links = new Map(
      [...this.listInterfaces(), ...(this.showsAny ? [ANY_INTERFACE] : [])].map((link) => [link.name, link]),
    );
    this.freshUntil = began + Math.min(POLL_MS, Math.max(FRESH_MS, (performance.now() - began) / MAX_SHARE_OF_TIME));
    let hasChanged = false;
    for (const port of this.ports.values()) {
      const link = links.get(port.source.link.name);
      hasChanged ||= port.isPresent !== (link !== undefined);
      port.update(link);
      port.sightings?.follow(links.values());
    }
    if (hasChanged) this.changed.emit();
    return links;
  }

  /** Not part of `updateLinks`: a new data source brings saved rows back, which can't happen in the middle of a read. */
  private discover(): void {
    const links = this.updateLinks();
    const known = new Set(Array.from(this.ports.values(), (port) => port.source.link.name));
    for (const link of links.values()) {
      if (known.has(link.name)) continue;
      const ifIndex = this.roster.indexOf(link.name, link.systemIndex, (name) => links.has(name));
      if (ifIndex !== undefined) this.addPort(ifIndex, link);
    }
    this.saveRoster();
  }

  private addPort(ifIndex: number, link: HostInterface): void {
    const { workspace, notices } = this.application;
    const speed = this.speedsOfThisRun.get(link.name) ?? this.roster.speedOf(link.name);
    const port = new LivePort(workspace.live.probe.sources, ifIndex, link, speed, {
      changed: () => this.changed.emit(),
      say: (level, text) => notices.emit({ kind: 'message', level, text }),
      listLinks: this.listInterfaces,
      unsent: (frames) => this.sendFailed.emit(ifIndex, frames),
      dropped: (frames) => this.dropped.emit(ifIndex, frames),
      postponer: () => this.postponer,
    });
    this.ports.set(ifIndex, port);
    this.changed.emit();
  }

  /** Capture goes on even if the numbers can't be kept for the next run. */
  private saveRoster(): void {
    try {
      this.roster.save();
    } catch (error) {
      this.application.notices.emit({ kind: 'message', level: 'warning', text: messageOf(error) });
    }
  }
}
