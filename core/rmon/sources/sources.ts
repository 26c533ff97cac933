import { IfType } from '../../capture/host/interface.ts';
import type { Packet, PacketSink } from '../../capture/packet.ts';
import type { Directory } from '../../decode/directory/directory.ts';
import { type Frame, vlanOf } from '../../decode/frame.ts';
import { Decapsulator } from '../../decode/tunnels/decapsulator.ts';
import { TunnelTally } from '../../decode/tunnels/tally.ts';
import { compareOids, type Oid } from '../mib/oid.ts';
import { RowMap } from '../mib/rows.ts';
import { Signal } from '../../base/signal.ts';
import type { Clock } from '../../base/time/clock.ts';
import type { LiveTime } from '../../base/time/live-time.ts';
import { DataSource, IF_INDEX, type SourceKind } from './data-source.ts';
import { Intake } from './intake.ts';
import { virtualLink, type Link } from './link.ts';

/** A VLAN's ifIndex is this plus its id, which keeps it the same across restarts. */
export const VLAN_IF_INDEX = 10_000;
export const MAX_VLAN_SOURCES = 256;
const RESERVED_VLAN = 4095;

/** `rmon` fills the groups' tables and times transactions. `connections` follows those, with names and problems. */
type Half = 'rmon' | 'connections';

/** A probe's data sources, by ifIndex. They outlast a reset of the probe, which drops all that listens to them. */
export class Sources {
  readonly rows = new RowMap<DataSource>();
  added = new Signal<[source: DataSource]>();
  /** Fires when a source can first have collections, before its first frame. */
  monitoring = new Signal<[source: DataSource]>();
  linkChanged = new Signal<[source: DataSource, before: Link]>();
  readonly unknownLink = new Signal<[linkType: number]>();
  /** The frame inside a tunnel stands for the captured one. */
  decapsulates = false;
  /** Set before the first frame, where another thread's probe does the other half for the same file. */
  half: Half | undefined;
  /** Sees each frame as it was captured, before it is counted. */
  tap: ((packet: Packet, source: DataSource) => void) | undefined;
  /** `secondBegins` fires before a frame of this second or later counts anywhere. Its listener sets the next. */
  nextSecond = Infinity;
  readonly secondBegins = new Signal<[secondsSince1970: number]>();
  readonly tunnelled = new TunnelTally();
  private readonly intakes = new Map<DataSource, Intake>();
  private readonly vlans: (DataSource | undefined)[] = new Array<undefined>(4096).fill(undefined);
  private vlanCount = 0;

  constructor(
    readonly clock: Clock,
    readonly liveTime: LiveTime | undefined,
    private directory: Directory,
    /** Long frames are bad frames, as RFC 2819 has it. */
    readonly strictFrames: boolean,
  ) {
    liveTime?.jumped.listen((from, to) => this.all().forEach((source) => source.addGap(from, to)));
  }

  all(): DataSource[] {
    return this.rows.values();
  }

  /** The files and interfaces that frames come from. */
  captured(): DataSource[] {
    return [...this.intakes.keys()];
  }

  /** A VLAN's frames come from every captured source. */
  feedsOf(source: DataSource): DataSource[] {
    return source.kind === 'vlan' ? this.captured() : [source];
  }

  get(ifIndex: number): DataSource | undefined {
    return this.rows.get([ifIndex]);
  }

  /** The source that a DataSource column names, if collections can run on it. */
  byOid(oid: Oid): DataSource | undefined {
    const source = compareOids(oid.slice(0, -1), IF_INDEX) === 0 ? this.get(oid[IF_INDEX.length]) : undefined;
    return source?.monitored ? source : undefined;
  }

  add(ifIndex: number, kind: SourceKind, link: Link): DataSource {
    const source = new DataSource(this, ifIndex, kind, link);
    this.rows.set([ifIndex], source);
    this.added.emit(source);
    return source;
  }

  /** Where a source's packets go. The first call gives the source its default collections. */
  sinkFor(source: DataSource): PacketSink {
    const intake = this.intakes.get(source) ?? new Intake(this, source, this.directory);
    this.intakes.set(source, intake);
    this.monitor(source);
    const decapsulator = new Decapsulator();
    return (packet) => {
      if (packet.seconds >= this.nextSecond) this.secondBegins.emit(packet.seconds);
      this.tap?.(packet, source);
      const counted = this.decapsulates ? decapsulator.unwrap(packet) : packet;
      if (counted === undefined) return;
      if (this.half === 'connections') intake.show(counted);
      else intake.ingest(counted);
    };
  }

  /** The data source of a VLAN, over all captured sources. It is made if need be, up to the limit. */
  vlan(id: number): DataSource | undefined {
    if (this.vlans[id] || id === RESERVED_VLAN || this.vlanCount >= MAX_VLAN_SOURCES) return this.vlans[id];
    this.settle();
    this.vlanCount += 1;
    const source = this.add(VLAN_IF_INDEX + id, 'vlan', virtualLink(`vlan${id}`, `VLAN ${id}`, IfType.virtual));
    this.vlans[id] = source;
    this.monitor(source);
    return source;
  }

  /** Untagged frames are VLAN 1, but that becomes a data source only once there are VLANs to tell apart. */
  vlanSourceOf(frame: Frame): DataSource | undefined {
    if (frame.tags === 0 && this.vlanCount === 0) return undefined;
    return this.vlan(vlanOf(frame));
  }

  /** The probe's clock, brought up to date. */
  now(): number {
    this.liveTime?.sync();
    return this.clock.now;
  }

  /** Hands all pending traffic to the groups. */
  settle(): void {
    for (const { batch } of this.intakes.values()) batch.settle();
  }

  /** Call after a collector's table has changed its limit. */
  refit(): void {
    const rows = this.all().flatMap(({ collectors }) => collectors.map(({ table }) => table?.limit || Infinity));
    for (const { batch } of this.intakes.values()) batch.fitTo(Math.min(...rows));
  }

  reset(directory: Directory): void {
    this.directory = directory;
    this.added = new Signal();
    this.monitoring = new Signal();
    this.linkChanged = new Signal();
    for (const source of this.all()) source.reset();
    this.forgetFlows();
  }

  /** They are much of a probe's memory, and of no use once its input has ended. */
  forgetFlows(): void {
    for (const intake of this.intakes.values()) intake.useDirectory(this.directory);
  }

  /** After a reset, tells the new groups of the sources that are there already. */
  announceAll(): void {
    for (const source of this.all()) this.added.emit(source);
    for (const source of this.all()) if (source.monitored) this.monitoring.emit(source);
  }

  private monitor(source: DataSource): void {
    if (source.monitored) return;
    source.monitored = true;
    this.monitoring.emit(source);
  }
}
