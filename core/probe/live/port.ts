import { ANY_INTERFACE, type HostInterface } from '../../capture/host/interface.ts';
import { LinkHistory } from '../../capture/host/link-history.ts';
import { FirstSightings } from '../../capture/live/first-sightings.ts';
import { type CaptureState, InterfaceCapture } from '../../capture/live/interface-capture.ts';
import type { DeviceSink } from '../../capture/live/ring-parser.ts';
import type { Packet, PacketSink } from '../../capture/packet.ts';
import type { DataSource } from '../../rmon/sources/data-source.ts';
import type { Link } from '../../rmon/sources/link.ts';
import type { Sources } from '../../rmon/sources/sources.ts';
import type { CaptureSettings } from './settings.ts';

export interface LiveInterface extends HostInterface {
  readonly ifIndex: number;
  /** False while it is unplugged. */
  readonly present: boolean;
  readonly isDefaultRoute: boolean;
  /** Where it is set, `speed` is this too. */
  readonly userSpeed?: number;
  /** Bits per second in both directions, for each of the last 60 seconds. It takes no capture rights. */
  readonly rates: readonly number[];
  readonly state: CaptureState;
  /** Why it is waiting or has failed, with the fix. */
  readonly problem?: string;
  readonly drops: number;
}

/** Is offered each frame before it is counted. */
export interface Postponer {
  /** True if it has taken the frame, and will give it to the sink later. */
  postpone(packet: Packet, source: DataSource, sink: PacketSink, isBehind: boolean): boolean;
  /** Gives all that it has taken to their sinks. */
  settle(): void;
}

interface PortEvents {
  changed(): void;
  say(level: 'info' | 'warning' | 'error', text: string): void;
  unsent(frames: number): void;
  dropped(frames: number): void;
  postponer(): Postponer | undefined;
  listLinks(): HostInterface[];
}

/** One of the host's interfaces as a data source: its row of ifTable, and its capture if there is one. */
export class LivePort {
  readonly source: DataSource;
  private readonly history: LinkHistory;
  private capture: InterfaceCapture | undefined;
  private started: Promise<void> | undefined;
  private sink: PacketSink | undefined;
  /** Only `any` has them. */
  readonly sightings: FirstSightings | undefined;
  private wasWaiting = false;
  /** When, on the probe's clock, the link was last looked at. A fault found now began after that. */
  private checkedAt: number;

  constructor(
    private readonly sources: Sources,
    ifIndex: number,
    found: HostInterface,
    private userSpeed: number | undefined,
    private readonly events: PortEvents,
  ) {
    this.history = new LinkHistory(found);
    this.checkedAt = sources.clock.now;
    if (found === ANY_INTERFACE) this.sightings = new FirstSightings(events.listLinks);
    const inherited = sources.get(ifIndex);
    this.source = inherited ?? sources.add(ifIndex, 'live', this.sourceLink());
    if (inherited) inherited.link = this.sourceLink();
  }

  get isPresent(): boolean {
    return this.history.isPresent;
  }

  describe(defaultName: string | undefined): LiveInterface {
    const { capture, source, userSpeed } = this;
    const link = this.link();
    return {
      ...link,
      ifIndex: source.ifIndex,
      isDefaultRoute: link.name === defaultName,
      userSpeed,
      rates: this.history.rates,
      state: capture?.state ?? 'idle',
      problem: capture?.problem,
      drops: source.totals.drops,
    };
  }

  /** `current` is undefined while the host has no interface of this name. */
  update(current: HostInterface | undefined): void {
    if (current === undefined && !this.isPresent) return;
    this.history.update(current);
    this.source.link = this.sourceLink();
    this.capture?.follow(current);
    this.checkedAt = this.sources.clock.now;
  }

  sampleRate(milliseconds: number): void {
    this.history.sample(milliseconds);
  }

  setSpeed(bitsPerSecond: number | undefined): void {
    this.userSpeed = bitsPerSecond;
    this.source.link = this.sourceLink();
  }

  start(settings: CaptureSettings): Promise<void> {
    if (this.started && this.capture?.state !== 'failed') return this.started;
    return (this.started = this.open(settings));
  }

  configure(settings: CaptureSettings): void {
    this.source.splitsOffloads = settings.splitOffloads;
    this.capture?.configure(settings);
  }

  send(frame: Uint8Array): boolean {
    return this.capture !== undefined && this.capture.send(frame);
  }

  stop(): void {
    const { capture } = this;
    if (capture) this.events.postponer()?.settle();
    this.capture = this.started = undefined;
    this.wasWaiting = false;
    capture?.stop();
  }

  private link(): HostInterface & { present: boolean } {
    const { latest, counters, isPresent } = this.history;
    return {
      ...latest,
      counters,
      present: isPresent,
      up: isPresent && latest.up,
      speed: this.userSpeed ?? latest.speed,
      // Windows doesn't tell.
      promiscuous: latest.promiscuous || (this.capture?.state === 'capturing' && this.capture.isPromiscuous),
    };
  }

  /** The system counts nothing for `any`. */
  private sourceLink(): Link {
    return this.sightings ? { ...this.link(), counters: undefined } : this.link();
  }

  private deviceSink(): DeviceSink {
    const { sightings, source, events } = this;
    const count: PacketSink = (packet) => {
      // The default collections come with the first frame or the first state, so a refused start leaves none.
      const sink = this.sink ?? this.monitor();
      if (!events.postponer()?.postpone(packet, source, sink, this.capture?.isBehind ?? false)) sink(packet);
    };
    if (!sightings) return count;
    let hasWarned = false;
    return (packet, device) => {
      if (device === 0 && !hasWarned) {
        hasWarned = true;
        events.say('warning', 'with this back end, "any" counts a packet once for each device that it passes');
      }
      if (device === 0 || sightings.isFirst(packet, device)) count(packet);
    };
  }

  private sayNotPromiscuous(): void {
    const { name, kind } = this.history.latest;
    if (this.sightings || kind === 'loopback' || kind === 'tunnel') return;
    this.events.say('warning', `${name} refuses promiscuous mode, so frames for other hosts are not captured`);
  }

  private async open(settings: CaptureSettings): Promise<void> {
    const { source, events, history } = this;
    source.splitsOffloads = settings.splitOffloads;
    const capture = new InterfaceCapture(history.latest, settings, {
      packet: this.deviceSink(),
      notPromiscuous: () => this.sayNotPromiscuous(),
      lost: (drops, unsent) => {
        source.totals.addDrops(drops);
        if (drops > 0) events.dropped(drops);
        if (unsent > 0) events.unsent(unsent);
      },
      fellBack: () => events.say('warning', "libpcap can't be loaded, so the cap back end captures instead"),
      changed: () => this.showState(capture),
    });
    this.capture = capture;
    events.changed();
    try {
      await capture.start();
    } catch (error) {
      if (this.capture === capture) this.stop();
      throw error;
    }
  }

  private monitor(): PacketSink {
    return (this.sink ??= this.sources.sinkFor(this.source));
  }

  private showState({ state, problem }: InterfaceCapture): void {
    const { source, events } = this;
    if (state === 'capturing' || state === 'waiting') this.monitor();
    if (state === 'capturing') source.resume();
    else if (source.monitored) source.addGap(this.checkedAt, Infinity);
    if (problem !== undefined) events.say(state === 'failed' ? 'error' : 'warning', problem);
    else if (state === 'capturing' && this.wasWaiting) events.say('info', `capture on ${source.link.name} has resumed`);
    this.wasWaiting = state === 'waiting';
    events.changed();
  }
}
