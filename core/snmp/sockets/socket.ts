import { createSocket, type SocketOptions } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import type { Endpoint } from '../endpoint.ts';

/** macOS sends no datagram larger than the send buffer, which starts at 9 KB. */
export const SEND_BUFFER_BYTES = 256 << 10;
/** Holds a flood while the probe is busy, since the system drops good and bad alike. Linux may grant less. */
export const RECEIVE_BUFFER_BYTES = 4 << 20;
const MAX_UNSENT_BYTES = 4 << 20;

export interface Arrival {
  readonly datagram: Uint8Array;
  /** The sender's. An IPv4 address reads as one on any socket. */
  readonly address: string;
  readonly port: number;
  answer(response: Uint8Array): void;
}

export interface Binding extends Endpoint {
  readonly ipv6Only: boolean;
  receive(arrival: Arrival): void;
}

export interface AgentSocket {
  /** With the port that was picked for port 0. */
  readonly endpoint: Endpoint;
  /** Blocks the thread until a datagram comes. Node's own sockets can't. */
  receiveWithin?(milliseconds: number): Arrival | undefined;
  close(): Promise<void>;
}

/** Every address here is numeric. Node's own look-up would hold each answer back until the next tick. */
const lookup: SocketOptions['lookup'] = (address, _family, found) =>
  found(null, address, address.includes(':') ? 6 : 4);

/** One of Node's sockets. On a wildcard address, the system picks the address that an answer comes from. */
export async function openSocket({ host, port, ipv6Only, receive }: Binding, reuseAddr = false): Promise<AgentSocket> {
  const socket = createSocket({ lookup, reuseAddr, ...(isIPv6(host) ? { type: 'udp6', ipv6Only } : { type: 'udp4' }) });
  let isOpen = true;
  const close = (): Promise<void> => {
    isOpen = false;
    return new Promise((closed) => socket.close(closed));
  };
  try {
    await Promise.all([once(socket, 'listening'), socket.bind(port, host)]);
    socket.setSendBufferSize(SEND_BUFFER_BYTES);
  } catch (error) {
    await close();
    throw error;
  }
  try {
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // The BSDs refuse what Linux would cut down. The usual size will do.
  }
  // A manager that has gone away is no fault of the agent's.
  socket.on('error', () => {});
  socket.on('message', (datagram, from) => {
    if (socket.getSendQueueSize() > MAX_UNSENT_BYTES) return;
    receive({
      datagram,
      address: from.address.replace(/^::ffff:(?=\d+\.)/, ''),
      port: from.port,
      answer: (response) => void (isOpen && socket.send(response, from.port, from.address)),
    });
  });
  return { endpoint: { host: socket.address().address, port: socket.address().port }, close };
}
