import { TcpFlag } from '../../decode/frame.ts';
import { type Bytes, bytes, ipOctets, macOctets, u16 } from './bytes.ts';
import type { LinkOptions } from './link.ts';
import { type Endpoint, tcpFrame } from './transport.ts';

export type Side = 'client' | 'server';

export interface ConversationOptions extends LinkOptions {
  client: Endpoint;
  server: Endpoint;
  dscp?: number;
  /** The most data in a segment; 1440 by default. */
  segmentSize?: number;
  /** The first sequence numbers. */
  clientSequence?: number;
  serverSequence?: number;
}

export const otherSide = (side: Side): Side => (side === 'client' ? 'server' : 'client');

const parsed = ({ mac, ip, port }: Endpoint): Endpoint => ({ mac: macOctets(mac), ip: ipOctets(ip), port });

/**
 * Makes the frames of one TCP connection and keeps its sequence numbers.
 * To show a retransmission or reordering, use a frame twice or out of turn.
 */
export class TcpConversation {
  readonly segmentSize: number;
  private readonly ends: Record<Side, { endpoint: Endpoint; next: number; frames: number }>;

  constructor(private readonly options: ConversationOptions) {
    this.segmentSize = options.segmentSize ?? 1440;
    this.ends = {
      client: { endpoint: parsed(options.client), next: options.clientSequence ?? 1000, frames: 0 },
      server: { endpoint: parsed(options.server), next: options.serverSequence ?? 5000, frames: 0 },
    };
  }

  /** One frame with any flags, which acknowledges all that the other side has sent. */
  segment(side: Side, flags: number, payload: Bytes = '', tcpOptions?: number[]): Buffer {
    const [sender, receiver] = [this.ends[side], this.ends[otherSide(side)]];
    const { vlan, padded, dscp } = this.options;
    const header = {
      from: sender.endpoint,
      to: receiver.endpoint,
      vlan,
      padded,
      dscp,
      id: sender.frames++,
      flags,
      sequence: sender.next,
      acknowledgment: receiver.next,
      tcpOptions: flags & TcpFlag.syn ? this.synOptions() : tcpOptions,
    };
    sender.next += payload.length + (flags & (TcpFlag.syn | TcpFlag.fin) ? 1 : 0);
    return tcpFrame(header, payload);
  }

  /** SYN, SYN-ACK and ACK. */
  open(): [Buffer, Buffer, Buffer] {
    return [this.segment('client', TcpFlag.syn), this.segment('server', TcpFlag.syn | TcpFlag.ack), this.ack('client')];
  }

  /** The data, in as many segments as it needs. */
  send(side: Side, data: Bytes): Buffer[] {
    const all = bytes(data);
    const frames = [];
    for (let at = 0; at < all.length; at += this.segmentSize) {
      const push = at + this.segmentSize >= all.length ? TcpFlag.psh : 0;
      frames.push(this.segment(side, TcpFlag.ack | push, all.subarray(at, at + this.segmentSize)));
    }
    return frames;
  }

  ack(side: Side): Buffer {
    return this.segment(side, TcpFlag.ack);
  }

  reset(side: Side): Buffer {
    return this.segment(side, TcpFlag.rst | TcpFlag.ack);
  }

  /** FIN from `first`, FIN from the other side, and the last ACK. */
  close(first: Side = 'client'): [Buffer, Buffer, Buffer] {
    const finish = TcpFlag.fin | TcpFlag.ack;
    return [this.segment(first, finish), this.segment(otherSide(first), finish), this.ack(first)];
  }

  private synOptions(): number[] {
    const maximumSegment = [2, 4, ...u16(this.segmentSize)];
    const windowScale = [1, 3, 3, 7];
    return [...maximumSegment, ...windowScale];
  }
}
