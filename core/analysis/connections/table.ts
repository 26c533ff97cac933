import { Signal } from '../../base/signal.ts';
import type { Flow } from '../../decode/flows/flow.ts';
import type { Frame } from '../../decode/frame.ts';
import type { Connection, Tally } from './connection.ts';
import { ConnectionRecord, type Keeper } from './record.ts';

/** At this many ended connections, the half with the fewest octets is summed under `other`. */
export const MOST_ENDED = 65_536;

export function addTo(tally: Tally, { packets, octets }: Pick<Connection, 'packets' | 'octets'>): void {
  tally.connections++;
  tally.packets += packets;
  tally.octets += octets;
}

/** Sees each frame before it is counted: the innermost of a tunnel's, or one without IP. */
export interface Onlooker {
  see(frame: Frame, flow: Flow, record: ConnectionRecord): void;
  seeOther(frame: Frame): void;
}

/** The connections of all data sources. `all()`, `other` and `notIp` add up to the sources' totals. */
export class Connections implements Keeper {
  /** Fires before the first frame is counted, when only the ends are known. */
  readonly opened = new Signal<[connection: Connection]>();
  readonly ended = new Signal<[connection: Connection]>();
  /** Ended connections that are no longer listed. */
  readonly other: Tally = { connections: 0, packets: 0, octets: 0 };
  /** Frames without IP addresses, which belong to no connection. */
  readonly notIp: Tally = { connections: 0, packets: 0, octets: 0 };
  /** Off for a reader that takes each connection as it ends. */
  keepsEnded = true;
  /** On for such a reader if it also lets go of each. Its record then serves the next, unless somebody `hold`s it. */
  reusesEnded = false;
  /** Only frames from `from` to before `to` count, in milliseconds since 1970. The others still tell sites and states. */
  range: { readonly from: number; readonly to: number } | undefined = undefined;
  /** Hears of every frame that counts, with its time in milliseconds. */
  counted: ((connection: Connection | undefined, time: number, octets: number) => void) | undefined = undefined;
  /** Asked once for each data source. */
  onlookerFor: ((source: number) => Onlooker | undefined) | undefined = undefined;
  /** The latest serial number. */
  serial = 0;
  private readonly records: ConnectionRecord[] = [];
  private readonly spares: ConnectionRecord[] = [];
  private readonly past: Connection[] = [];
  /** By place in `past`. To ask so many old records would wait for memory each time, and hold up the probe. */
  private readonly pastOctets = new Float64Array(MOST_ENDED);
  private readonly pastPackets = new Float64Array(MOST_ENDED);

  /** `clock` gives whole seconds of the probe's clock. */
  constructor(private readonly clock: () => number) {}

  /** For `Connection.rateAt`. */
  get now(): number {
    return this.clock();
  }

  /** In no order. */
  get live(): readonly Connection[] {
    return this.records;
  }

  /** The ended ones that are still listed, in the order of their ending, and then the live ones. */
  all(): Connection[] {
    return this.past.concat(this.records.filter(({ packets }) => packets > 0));
  }

  /** For the connection that this frame opens. It is listed with `open`. */
  recordFor(source: number, frame: Frame, flow: Flow): ConnectionRecord {
    const record = this.spares.pop() ?? new ConnectionRecord(this, flow.applicationStack);
    record.begin(++this.serial, source, frame, flow);
    return record;
  }

  open(record: ConnectionRecord): void {
    record.position = this.records.push(record) - 1;
    this.opened.emit(record);
  }

  close(record: ConnectionRecord): void {
    const last = this.records.pop();
    if (last !== undefined && last !== record) this.records[(last.position = record.position)] = last;
    if (record.packets === 0) return;
    this.ended.emit(record);
    if (!this.keepsEnded) addTo(this.other, record);
    else if (this.keep(record, record.packets, record.octets) === MOST_ENDED) this.evict();
    if (this.reusesEnded && !this.keepsEnded && !record.isHeld) this.spares.push(record);
  }

  /** Ends those that have been silent for too long. */
  sweep(): void {
    const { now, records } = this;
    for (let i = records.length - 1; i >= 0; i--) if (records[i].isOver(now)) records[i].part();
  }

  /** No more frames will come. */
  endAll(): void {
    const records = [...this.records];
    // Plain numbers sort many times as fast as records do.
    const order = new Float64Array(records.map(({ serial }, place) => serial * records.length + place)).sort();
    order.forEach((number) => records[number % records.length].part());
  }

  /** Returns how many are kept up to this one. */
  private keep(connection: Connection, packets: number, octets: number, place = this.past.length): number {
    this.past[place] = connection;
    this.pastPackets[place] = packets;
    this.pastOctets[place] = octets;
    return place + 1;
  }

  private evict(): void {
    const { past, pastOctets, pastPackets, other } = this;
    const sorted = pastOctets.toSorted();
    const median = sorted[MOST_ENDED / 2];
    let ties = MOST_ENDED / 2 - sorted.indexOf(median);
    let kept = 0;
    for (let place = 0; place < MOST_ENDED; place++) {
      const packets = pastPackets[place];
      const octets = pastOctets[place];
      if (octets < median || (octets === median && ties-- > 0)) addTo(other, { packets, octets });
      else kept = this.keep(past[place], packets, octets, kept);
    }
    past.length = kept;
  }
}
