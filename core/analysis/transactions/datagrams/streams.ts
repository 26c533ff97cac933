import { ABSENT, type Frame } from '../../../decode/frame.ts';
import { type Ledger, MAX_OPEN_TRANSACTIONS } from '../ledger.ts';
import type { Service } from '../service.ts';
import { Failure, Orientation, type Owner, type Transaction } from '../transaction.ts';
import { Pending } from './pending.ts';
import { Playout } from './playout.ts';

/** Seconds of silence that end a stream. */
const STREAM_TIMEOUT = 10;
const STREAM_ROOM = MAX_OPEN_TRANSACTIONS / 2;
const RTP_HEADER = 12;
/** Fewer packets than this may only have looked like RTP. */
const FEWEST_PACKETS = 3;
const JITTER_INTERVAL = 1e6;

/** RTCP on the same port takes the payload types 64 to 95 (RFC 5761). */
const isRtcp = (payloadType: number): boolean => payloadType >> 5 === 2;

/** RTP: each synchronization source is a transaction, whose server is the sender. */
export class Streams implements Owner {
  private readonly pending = new Pending();
  private readonly playouts = new Map<Transaction, Playout>();

  constructor(private readonly ledger: Ledger) {}

  follow(frame: Frame, service: Service): void {
    const { ledger } = this;
    const { payloadOffset: at, packet } = frame;
    if (at === ABSENT || frame.payloadEnd - at < RTP_HEADER || packet.bytes[at] >> 6 !== 2) return;
    const payloadType = packet.bytes[at + 1] & 0x7f;
    if (isRtcp(payloadType)) return;
    const sequence = packet.view.getUint16(at + 2);
    const timestamp = packet.view.getInt32(at + 4);
    const sender = packet.view.getInt32(at + 8);
    ledger.stamp(packet);
    const { now } = ledger;

    const stream = this.pending.find(frame, false, sender, ledger.source) ?? this.begin(frame, service);
    if (stream === undefined) return;
    stream.endedAt = now;
    stream.responseOctets += frame.payloadLength;
    ledger.wait(stream, STREAM_TIMEOUT);
    const playout = this.playouts.get(stream);
    if (playout === undefined) {
      this.playouts.set(stream, new Playout(payloadType, sequence, timestamp, now));
      return;
    }
    playout.add(payloadType, sequence, timestamp, now);
    if (now - playout.reportedAt < JITTER_INTERVAL) return;
    playout.reportedAt = now;
    stream.degradation = playout.degradation(stream.duration);
    if (playout.knowsJitter) ledger.sink.jitter(stream, playout.jitter);
  }

  expire(stream: Transaction): void {
    this.settle(stream);
  }

  settle(stream: Transaction): void {
    const playout = this.playouts.get(stream);
    this.playouts.delete(stream);
    this.pending.remove(stream);
    if (playout === undefined || playout.packets < FEWEST_PACKETS) return this.ledger.discard(stream);
    stream.degradation = playout.degradation(stream.duration);
    this.ledger.finish(stream, Failure.none);
  }

  private begin(frame: Frame, service: Service): Transaction | undefined {
    const stream = this.ledger.begin(service, this, frame, false, STREAM_ROOM);
    if (stream === undefined) return undefined;
    stream.orientation = Orientation.streaming;
    this.pending.add(stream);
    return stream;
  }
}
