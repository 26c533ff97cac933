import { TcpFlag } from '../decode/frame.ts';
import type { Device, Office } from './office.ts';
import type { Scene } from './timeline.ts';
import { type Bytes, bytes } from './wire/bytes.ts';
import { otherSide, type Side, TcpConversation } from './wire/conversation.ts';
import type { Route } from './wire/ip.ts';
import type { TimedFrame } from './wire/pcap.ts';
import { type Endpoint, udpFrame } from './wire/transport.ts';

export interface Parties {
  client: Device;
  server: Device;
  port: number;
  /** By default the client's next free one. */
  clientPort?: number;
  dscp?: number;
  /** Keeps to IPv4 even where both ends have IPv6. */
  ipv4?: boolean;
}

const SECONDS_PER_OCTET = 8 / 1e9;
const FIRST_WINDOW = 10;
const LARGEST_WINDOW = 80;
const RETRANSMISSION_TIMEOUT = 0.2;

function nextPort(device: Device): number {
  return (device.lastPort = device.lastPort < 65535 ? device.lastPort + 1 : 49152);
}

/** Two hosts that take turns, seen in the client's VLAN. It keeps the time as they go. */
export class Dialogue {
  readonly routes: Record<Side, Route<Endpoint>>;
  private lastSpeaker: Side = 'client';

  constructor(
    readonly office: Office,
    public time: number,
    readonly parties: Parties,
  ) {
    const { client, server, port, clientPort = nextPort(client), dscp } = parties;
    const [clientIp, serverIp] =
      client.ip6 && server.ip6 && !parties.ipv4 ? [client.ip6, server.ip6] : [client.ip, server.ip];
    const near = { mac: client.mac, ip: clientIp, port: clientPort };
    const far = { mac: server.vlan === client.vlan ? server.mac : office.router.mac, ip: serverIp, port };
    const { vlan, padded } = office.link(client.vlan, dscp);
    this.routes = {
      client: { from: near, to: far, vlan, padded, dscp },
      server: { from: far, to: near, vlan, padded, dscp },
    };
  }

  /** Lets about that many seconds pass. */
  pause(median: number, spread?: number): void {
    this.time += this.office.random.around(median, spread);
  }

  /** Lets the server work on its answer. */
  think(): void {
    this.pause(this.parties.server.thinkTime, 0.7);
  }

  /** Times a frame from `side`, which takes a round trip to come if it answers the other side. */
  emit(side: Side, frame: Buffer): TimedFrame {
    if (side !== this.lastSpeaker)
      this.time += this.parties[side].roundTrip * (1 + 0.1 * this.office.random.fraction());
    this.lastSpeaker = side;
    return this.follow(frame);
  }

  datagram(side: Side, payload: Bytes): TimedFrame {
    return this.emit(side, udpFrame(this.routes[side], payload));
  }

  /** A datagram and its answer. */
  *ask(request: Bytes, response: Bytes): Scene {
    yield this.datagram('client', request);
    this.think();
    yield this.datagram('server', response);
  }

  /** Times a frame that comes right behind the one before. */
  follow(frame: Buffer): TimedFrame {
    this.time += 2e-6 + frame.length * SECONDS_PER_OCTET;
    return { time: this.time, bytes: frame };
  }
}

/** A TCP connection with slow start, delayed acknowledgments and retransmission after loss. */
export class Connection extends Dialogue {
  private readonly tcp: TcpConversation;
  private window = FIRST_WINDOW;
  private inFlight = 0;
  private readonly unacknowledged = { client: 0, server: 0 };

  constructor(office: Office, time: number, parties: Parties) {
    super(office, time, parties);
    const { from, to, vlan, padded, dscp } = this.routes.client;
    const [clientSequence, serverSequence] = [office.random.word(), office.random.word()];
    const segmentSize = from.ip.length === 16 ? 1440 : 1460;
    this.tcp = new TcpConversation({
      client: from,
      server: to,
      vlan,
      padded,
      dscp,
      segmentSize,
      clientSequence,
      serverSequence,
    });
  }

  *open(): Scene {
    yield* this.alternate(this.tcp.open());
  }

  *refuse(): Scene {
    yield* this.alternate([this.tcp.segment('client', TcpFlag.syn), this.tcp.reset('server')]);
  }

  *close(): Scene {
    yield* this.alternate(this.tcp.close());
  }

  *send(side: Side, data: Bytes): Scene {
    const { tcp, parties } = this;
    const all = data instanceof Uint8Array ? data : bytes(data);
    this.unacknowledged[otherSide(side)] = 0;
    for (let at = 0; at < all.length; at += tcp.segmentSize) {
      const last = at + tcp.segmentSize >= all.length;
      const frame = tcp.segment(side, TcpFlag.ack | (last ? TcpFlag.psh : 0), all.subarray(at, at + tcp.segmentSize));
      yield this.emit(side, frame);
      if (this.office.random.chance(parties.server.loss)) {
        this.time += RETRANSMISSION_TIMEOUT + parties.server.roundTrip;
        this.window = FIRST_WINDOW;
        yield this.follow(frame);
      }
      if (++this.unacknowledged[side] === 2) yield* this.acknowledge(otherSide(side));
      if (!last) this.awaitWindow();
    }
  }

  /** A request and, after the server has thought, its response. */
  override *ask(request: Bytes, response: Bytes): Scene {
    yield* this.send('client', request);
    yield* this.answer(response);
  }

  *answer(response: Bytes): Scene {
    this.think();
    yield* this.send('server', response);
  }

  /** Sends `size` octets in pieces, so that a long transfer is never in memory. */
  *stream(side: Side, size: number, pieceSize: number, piece: (length: number) => Bytes): Scene {
    for (let left = size; left > 0; left -= pieceSize) yield* this.send(side, piece(Math.min(left, pieceSize)));
  }

  /** A bare acknowledgment, if one is due. */
  *acknowledge(side: Side = 'client'): Scene {
    if (this.unacknowledged[otherSide(side)] > 0) yield this.follow(this.tcp.ack(side));
    this.unacknowledged[otherSide(side)] = 0;
  }

  private awaitWindow(): void {
    if (++this.inFlight < this.window) return;
    this.inFlight = 0;
    this.window = Math.min(2 * this.window, LARGEST_WINDOW);
    this.time += this.parties.client.roundTrip + this.parties.server.roundTrip;
  }

  private *alternate(frames: Buffer[]): Scene {
    for (const [i, frame] of frames.entries()) yield this.emit(i % 2 ? 'server' : 'client', frame);
  }
}
