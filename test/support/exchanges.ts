import { rtpPacket, textMessage } from '../../core/sample/wire/services.ts';
import {
  at,
  type Bytes,
  type ConversationOptions,
  dnsQuery,
  dnsResponse,
  type Endpoint,
  host,
  type Side,
  TcpConversation,
  type TimedFrame,
  udpFrame,
  zeros,
} from './frames.ts';

/** In seconds, from the probe to a server and back. The probe stands next to the client. */
export const ROUND_TRIP = 0.01;

/** A TCP connection, told one step after the other. Times are in seconds. */
export class Script {
  readonly frames: TimedFrame[] = [];
  readonly tcp: TcpConversation;

  /** From host 1 to host 2, unless `options` names other ends. */
  constructor(port: number, options: Partial<ConversationOptions> = {}) {
    this.tcp = new TcpConversation({ client: host(1), ...options, server: { ...(options.server ?? host(2)), port } });
  }

  add(time: number, ...frames: (Uint8Array | Uint8Array[])[]): this {
    this.frames.push(...at(time, ...frames));
    return this;
  }

  open(time = 0): this {
    const [syn, ...rest] = this.tcp.open();
    return this.add(time, syn).add(time + ROUND_TRIP, rest);
  }

  client(time: number, data: Bytes): this {
    return this.add(time, this.tcp.send('client', data));
  }

  server(time: number, data: Bytes): this {
    return this.add(time, this.tcp.send('server', data));
  }

  ack(time: number, side: Side): this {
    return this.add(time, this.tcp.ack(side));
  }

  reset(time: number, side: Side): this {
    return this.add(time, this.tcp.reset(side));
  }

  close(time: number, first: Side = 'client'): this {
    return this.add(time, this.tcp.close(first));
  }
}

export const request = (path = '/', method = 'GET', site = 'example.com'): string =>
  `${method} ${path} HTTP/1.1\r\nHost: ${site}\r\n\r\n`;

export const response = (status = 200, body = 'hello'): string => textMessage(`HTTP/1.1 ${status} Status`, {}, body);

export interface Exchange {
  start: number;
  /** From the request to the response. */
  seconds: number;
  client?: Endpoint;
  server?: Endpoint;
  vlan?: number;
}

let lastPort = 0;

/** A connection of its own that opens at `start`, with one request a tenth of a second later. */
export function tcpExchange(port: number, asked: Bytes, answer: Bytes, exchange: Exchange): TimedFrame[] {
  const { start, seconds, client = host(1), server, vlan } = exchange;
  const script = new Script(port, { client: { ...client, port: 33_000 + (lastPort++ % 30_000) }, server, vlan });
  const end = start + 0.1 + seconds;
  return script
    .open(start)
    .client(start + 0.1, asked)
    .server(end, answer)
    .close(end).frames;
}

export const httpExchange = (exchange: Exchange & { path?: string; site?: string; status?: number; body?: string }) =>
  tcpExchange(80, request(exchange.path, 'GET', exchange.site), response(exchange.status, exchange.body), exchange);

export function dnsExchange(exchange: Exchange & { code?: number; name?: string }): TimedFrame[] {
  const { start, seconds, client = host(1), server = host(2), vlan, code, name = 'example.com' } = exchange;
  const [resolver, question] = [
    { ...server, port: 53 },
    { id: Math.round(start * 1000) & 0xffff, name },
  ];
  return [
    ...at(start, udpFrame({ from: client, to: resolver, vlan }, dnsQuery(question))),
    ...at(start + seconds, udpFrame({ from: resolver, to: client, vlan }, dnsResponse({ ...question, code }))),
  ];
}

/** Several lists of frames as one, by time. */
export const inOrder = (...lists: TimedFrame[][]): TimedFrame[] => lists.flat().sort((a, b) => a.time - b.time);

/** G.711 from host 2 to host 1. Packet `n` comes at `arrival(n)`, by default every 20 ms, or is lost. */
export function callFrames(
  packets: number,
  arrival = (n: number): number | undefined => n * 0.02,
  firstSequence = 0,
): TimedFrame[] {
  const route = { from: host(2, 5004), to: host(1, 5004) };
  return inOrder(
    ...Array.from({ length: packets }, (_, n) => {
      const time = arrival(n);
      const packet = rtpPacket({ source: 7, sequence: firstSequence + n, timestamp: 160 * n }, zeros(160));
      return time === undefined ? [] : at(time, udpFrame(route, packet));
    }),
  );
}
