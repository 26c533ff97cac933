import { Classifier } from '../../decode/classifier.ts';
import type { Directory } from '../../decode/directory/directory.ts';
import type { Flow } from '../../decode/flows/flow.ts';
import type { Frame } from '../../decode/frame.ts';
import { Holdings } from '../../decode/stream/holdings.ts';
import { mayBeTunnel } from '../../decode/tunnels/headers.ts';
import { Tunnels } from '../../decode/tunnels/tunnels.ts';
import type { Names } from '../names/names.ts';
import { Opening } from './opening.ts';
import type { ConnectionRecord } from './record.ts';
import type { Connections, Onlooker } from './table.ts';

/** One data source's way into the table of connections and the book of names. */
export class Tap {
  private readonly tunnels = new Tunnels();
  private readonly holdings = new Holdings();
  /** For the flows inside tunnels. */
  private inner: Classifier | undefined = undefined;
  /** Asked for with the first frame. */
  private onlooker: Onlooker | undefined | null = null;

  constructor(
    private readonly table: Connections,
    private readonly names: Names,
    private readonly directory: Directory,
    private readonly source: number,
  ) {}

  /** The wire carried the frame as so many packets and octets. */
  follow(frame: Frame, flow: Flow, packets: number, octets: number): void {
    const { table } = this;
    if (table.range !== undefined || table.counted !== undefined) return this.countByTime(frame, flow, packets, octets);
    const record = flow.connection as ConnectionRecord | undefined;
    if (record === undefined || record.settledIn !== flow.applicationStack || mayBeTunnel(frame))
      return void this.count(frame, flow, packets, octets);
    this.onlooker?.see(frame, flow, record);
    record.count(frame, flow, packets, octets);
  }

  private countByTime(frame: Frame, flow: Flow, packets: number, octets: number): void {
    const { range, counted } = this.table;
    const time = frame.packet.seconds * 1e3 + frame.packet.nanoseconds / 1e6;
    if (range !== undefined && (time < range.from || time >= range.to)) return void this.count(frame, flow, 0, 0);
    const record = this.count(frame, flow, packets, octets);
    if (record?.packets === packets) record.startAt(frame);
    counted?.(record, time, octets);
  }

  private count(outer: Frame, flow: Flow, packets: number, octets: number): ConnectionRecord | undefined {
    if (this.onlooker === null) this.onlooker = this.table.onlookerFor?.(this.source);
    if (outer.ipVersion === 0) {
      this.onlooker?.seeOther(outer);
      this.table.notIp.packets += packets;
      this.table.notIp.octets += octets;
      return undefined;
    }
    let frame = this.tunnels.innermost(outer);
    if (frame !== outer) {
      const inner = (this.inner ??= new Classifier(this.directory));
      inner.readsVerbs = false;
      flow = inner.classify(frame.packet, flow.lastSeen);
      frame = inner.frame;
    }
    this.names.learn(frame, flow);
    const record = (flow.connection as ConnectionRecord | undefined) ?? this.open(outer, frame, flow);
    this.onlooker?.see(frame, flow, record);
    record.count(frame, flow, packets, octets);
    if (record.isUnread && frame.payloadLength > 0) {
      record.isUnread = false;
      record.examiner = new Opening(record, this.holdings, this.names);
    }
    record.examiner?.examine(frame, flow);
    if (record.examiner === undefined && !record.isUnread && flow.stack.names === undefined)
      record.settledIn = flow.applicationStack;
    return record;
  }

  private open(outer: Frame, frame: Frame, flow: Flow): ConnectionRecord {
    const { table, names } = this;
    const record = (flow.connection = table.recordFor(this.source, frame, flow));
    const tagged = frame.tags > 0 ? frame : outer;
    if (tagged.tags > 0) record.vlan = tagged.outerTag & 0xfff;
    record.site = names.answerFor(frame, flow.fromClient);
    if (record.site !== undefined) record.siteSource = 'dns';
    table.open(record);
    return record;
  }
}
