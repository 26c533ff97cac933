import { Direction, type Packet } from '../../capture/packet.ts';
import { Classifier } from '../../decode/classifier.ts';
import { countedOctets, sizeClassOf } from '../../decode/decode.ts';
import type { Directory } from '../../decode/directory/directory.ts';
import type { Flow } from '../../decode/flows/flow.ts';
import { IpProtocol, SizeClass, type Frame } from '../../decode/frame.ts';
import { mayBeTunnel } from '../../decode/tunnels/headers.ts';
import { SECOND, TICK, type Clock } from '../../base/time/clock.ts';
import type { LiveTime } from '../../base/time/live-time.ts';
import type { Signal } from '../../base/signal.ts';
import { Batch } from './batch.ts';
import type { Counts } from './counts.ts';
import type { DataSource, Watcher } from './data-source.ts';
import { Traffic } from './traffic.ts';

/** What an intake needs of its probe. */
interface Surroundings {
  readonly clock: Clock;
  readonly liveTime: LiveTime | undefined;
  readonly strictFrames: boolean;
  readonly tunnelled: { add(frame: Frame): void };
  readonly unknownLink: Signal<[linkType: number]>;
  vlanSourceOf(frame: Frame): DataSource | undefined;
}

/** The per-frame path of one captured source. */
export class Intake {
  readonly batch: Batch;
  private classifier: Classifier;
  private readonly clock: Clock;
  private readonly liveTime: LiveTime | undefined;
  private readonly strictFrames: boolean;
  private unusedRun: Traffic<DataSource> | undefined = undefined;
  private lastUnknownLink = -1;
  // The clock's reading in whole numbers, which takes divisions, and so is worked out once a tick.
  private tickStart = -Infinity;
  private second = 0;
  private ticks = 0;
  private pastTick = 0;

  constructor(
    private readonly sources: Surroundings,
    readonly source: DataSource,
    directory: Directory,
  ) {
    this.batch = new Batch(source);
    this.classifier = new Classifier(directory);
    this.clock = sources.clock;
    this.liveTime = sources.liveTime;
    this.strictFrames = sources.strictFrames;
  }

  useDirectory(directory: Directory): void {
    this.classifier = new Classifier(directory);
    this.tickStart = -Infinity;
  }

  ingest(packet: Packet): void {
    const { source, classifier } = this;
    this.keepTime(packet);
    const flow = classifier.classify(packet, this.second);
    const { frame } = classifier;
    if (frame.ipProtocol !== IpProtocol.tcp && mayBeTunnel(frame)) this.sources.tunnelled.add(frame);
    let traffic = this.batch.at(flow.forward ? flow.pendingForward : flow.pendingBackward);
    const isPlain = frame.sizeClass < SizeClass.long && !frame.corrupt && !source.splitsOffloads;
    if (isPlain && traffic !== undefined && traffic.fits(frame, flow.stack)) {
      traffic.add(1, frame.octets, this.ticks, this.pastTick);
      source.totals.add(1, frame.octets, frame.sizeClass, traffic.cast, traffic.outbound);
      if (traffic.vlanSource !== undefined) this.addToVlan(traffic, 1, frame.octets, frame.sizeClass);
    } else traffic = this.countAny(frame, flow);

    // V8 can inline a call that always reaches the same function, as these three do.
    const { watchers } = source;
    if (watchers.length > 0) watchers[0](frame, flow, traffic);
    if (watchers.length > 1) watchers[1](frame, flow, traffic);
    if (watchers.length > 2) watchers[2](frame, flow, traffic);
    if (watchers.length > 3) showFrame(watchers, 3, frame, flow, traffic);
    const { vlanSource } = traffic;
    if (vlanSource !== undefined && vlanSource.watchers.length > 0)
      showFrame(vlanSource.watchers, 0, frame, flow, traffic);
  }

  /** For a file whose runs are counted elsewhere: the frame reaches only the source's totals and its watchers. */
  show(packet: Packet): void {
    const { source, classifier } = this;
    this.keepTime(packet);
    classifier.readsVerbs = false;
    const flow = classifier.classify(packet, this.second);
    const { frame } = classifier;
    const { octets, sizeClass, cast, corrupt } = frame;
    if (this.isBad(frame, 1)) source.totals.addBad(octets, sizeClass, cast, false, corrupt);
    else source.totals.add(1, octets, sizeClass, cast, false);
    showFrame(source.watchers, 0, frame, flow, (this.unusedRun ??= new Traffic(source, flow.stack)));
  }

  private isBad({ corrupt, sizeClass }: Frame, segments: number): boolean {
    return (
      corrupt || (sizeClass >= SizeClass.long && segments === 1 && (sizeClass === SizeClass.short || this.strictFrames))
    );
  }

  private keepTime(packet: Packet): void {
    const { clock } = this;
    const time = packet.seconds * SECOND + ((packet.nanoseconds / 1000) | 0) - clock.origin;
    // The origin is NaN until the clock has started.
    if (this.liveTime === undefined && !Number.isNaN(time)) clock.advance(time);
    else this.syncClock(packet, time);
    const pastTick = clock.now - this.tickStart;
    if (pastTick >= 0 && pastTick < TICK) this.pastTick = pastTick | 0;
    else this.startTick();
  }

  private syncClock({ seconds, nanoseconds }: Packet, time: number): void {
    const { clock, liveTime } = this;
    if (liveTime === undefined) {
      clock.start(seconds * SECOND + ((nanoseconds / 1000) | 0));
      clock.advance(0);
    } else if (time > clock.now + TICK) liveTime.sync();
  }

  private startTick(): void {
    const { now, ticks } = this.clock;
    const { timeline } = this.source;
    this.ticks = ticks;
    this.second = (now / SECOND) | 0;
    this.tickStart = ticks * TICK;
    this.pastTick = (now - this.tickStart) | 0;
    if (ticks >= timeline.nextRoll) timeline.roll(ticks);
  }

  /** Counts a frame that may be bad, stand for several, or need another run than its flow's last. */
  private countAny(frame: Frame, flow: Flow): Traffic<DataSource> {
    const segments = this.source.splitsOffloads ? this.segmentsOf(frame) : 1;
    const bad = this.isBad(frame, segments);
    let traffic = bad ? undefined : this.batch.at(flow.forward ? flow.pendingForward : flow.pendingBackward);
    if (traffic === undefined || !traffic.fits(frame, flow.stack)) traffic = this.findRun(frame, flow, bad);
    if (segments === 1) this.count(traffic, 1, frame.octets, frame.sizeClass);
    else this.countSegments(traffic, frame, segments);
    return traffic;
  }

  private findRun(frame: Frame, flow: Flow, bad: boolean): Traffic<DataSource> {
    const { source, sources, batch } = this;
    // This may add a data source with saved collections on it, which settles the batch.
    const vlanSource = frame.hasMacs || frame.tags > 0 ? sources.vlanSourceOf(frame) : undefined;
    const traffic = batch.runFor(frame, flow.stack, bad, this.ticks);
    traffic.vlanSource = vlanSource;
    traffic.outbound = source.own !== undefined && source.own.sent(traffic);
    if (flow.forward) flow.pendingForward = traffic.number;
    else flow.pendingBackward = traffic.number;
    if (vlanSource !== undefined) vlanSource.linkType = frame.packet.linkType;
    this.noteLink(frame);
    return traffic;
  }

  private noteLink({ packet, knownLink }: Frame): void {
    const { source } = this;
    source.linkType = packet.linkType;
    source.guessesDirection = packet.direction === Direction.unknown;
    if (packet.fcsLength !== 0 || packet.errors !== 0) source.showsErrors = true;
    if (!knownLink && packet.linkType !== this.lastUnknownLink) {
      this.lastUnknownLink = packet.linkType;
      this.sources.unknownLink.emit(packet.linkType);
    }
  }

  private count(traffic: Traffic<DataSource>, packets: number, octets: number, sizeClass: number): void {
    traffic.add(packets, octets, this.ticks, this.pastTick);
    this.addTo(this.source.totals, traffic, packets, octets, sizeClass);
    this.addToVlan(traffic, packets, octets, sizeClass);
  }

  private addToVlan(traffic: Traffic<DataSource>, packets: number, octets: number, sizeClass: number): void {
    const { vlanSource } = traffic;
    if (vlanSource === undefined) return;
    if (this.ticks >= vlanSource.timeline.nextRoll) vlanSource.timeline.roll(this.ticks);
    this.addTo(vlanSource.totals, traffic, packets, octets, sizeClass);
  }

  private addTo(totals: Counts, traffic: Traffic, packets: number, octets: number, sizeClass: number): void {
    if (traffic.bad) totals.addBad(octets, sizeClass, traffic.cast, traffic.outbound, this.classifier.frame.corrupt);
    else totals.add(packets, octets, sizeClass, traffic.cast, traffic.outbound);
  }

  private segmentSize(frame: Frame): number {
    return this.source.link.mtu - (frame.payloadOffset - frame.networkOffset);
  }

  /** How many frames the wire carried for one that the host's offloads merged, or have yet to split. */
  private segmentsOf(frame: Frame): number {
    if (frame.ipProtocol !== IpProtocol.tcp || frame.payloadLength === 0 || frame.corrupt) return 1;
    const size = this.segmentSize(frame);
    return size > 0 && frame.payloadLength > size ? Math.ceil(frame.payloadLength / size) : 1;
  }

  private countSegments(traffic: Traffic<DataSource>, frame: Frame, segments: number): void {
    const { packet } = frame;
    const headers = frame.payloadOffset - packet.start;
    const size = this.segmentSize(frame);
    const full = countedOctets(packet, headers + size);
    const rest = countedOctets(packet, headers + frame.payloadLength - (segments - 1) * size);
    this.count(traffic, segments - 1, (segments - 1) * full, sizeClassOf(frame, full));
    this.count(traffic, 1, rest, sizeClassOf(frame, rest));
  }
}

function showFrame(
  watchers: readonly Watcher[],
  first: number,
  frame: Frame,
  flow: Flow,
  traffic: Traffic<DataSource>,
): void {
  for (let i = first; i < watchers.length; i++) watchers[i](frame, flow, traffic);
}
