import { createSocket, type Socket, type SocketOptions } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { codeOf, messageOf, UserError } from '../base/errors.ts';
import { type Endpoint, formatEndpoint } from './endpoint.ts';
import { FairQueue } from './fair-queue.ts';

/** macOS sends no datagram larger than the send buffer, which starts at 9 KB. */
const SEND_BUFFER_BYTES = 256 << 10;
const MAX_UNSENT_BYTES = 4 << 20;

const BIND_FAILURES: Readonly<Record<string, string | undefined>> = {
  EADDRINUSE: 'the port is in use. Stop the program that holds it, or choose another port',
  EACCES: 'ports below 1024 need special rights. Choose a higher port, such as 1161',
  EADDRNOTAVAIL: 'this machine has no such address. Choose one of its own, or 0.0.0.0 for all of them',
  EAFNOSUPPORT: 'IPv6 is switched off on this machine. Choose an IPv4 address',
};

/** Every address here is numeric. Node's own look-up would hold each answer back until the next tick. */
const lookup: SocketOptions['lookup'] = (address, _family, found) =>
  found(null, address, address.includes(':') ? 6 : 4);

export type Responder = (datagram: Uint8Array, address: string) => Uint8Array | undefined;

/** The agent's UDP sockets. */
export class Listener {
  private readonly sockets: Socket[] = [];
  private readonly queue = new FairQueue();

  private constructor(private readonly respond: Responder) {}

  /** Binds all of the endpoints or none. */
  static async open(endpoints: readonly Endpoint[], respond: Responder): Promise<Listener> {
    const listener = new Listener(respond);
    for (const endpoint of endpoints) {
      // `::` takes IPv4 too, unless that has a socket of its own on the port.
      const ipv6Only = endpoints.some(({ host, port }) => port === endpoint.port && !isIPv6(host));
      try {
        await listener.bind(endpoint, ipv6Only);
      } catch (error) {
        await listener.close();
        const cause = BIND_FAILURES[codeOf(error) ?? ''] ?? messageOf(error);
        throw new UserError(`Can't answer SNMP on ${formatEndpoint(endpoint)}: ${cause}.`);
      }
    }
    return listener;
  }

  /** With the ports that were picked for port 0. */
  get endpoints(): Endpoint[] {
    return this.sockets.map((socket) => ({ host: socket.address().address, port: socket.address().port }));
  }

  async close(): Promise<void> {
    this.queue.clear();
    await Promise.all(this.sockets.splice(0).map((socket) => new Promise<void>((closed) => socket.close(closed))));
  }

  private async bind({ host, port }: Endpoint, ipv6Only: boolean): Promise<void> {
    const socket = createSocket(isIPv6(host) ? { type: 'udp6', ipv6Only, lookup } : { type: 'udp4', lookup });
    this.sockets.push(socket);
    await Promise.all([once(socket, 'listening'), socket.bind(port, host)]);
    socket.setSendBufferSize(SEND_BUFFER_BYTES);
    // A manager that has gone away is no fault of the agent's.
    socket.on('error', () => {});
    socket.on('message', (datagram, from) => {
      if (from.port === 0 || socket.getSendQueueSize() > MAX_UNSENT_BYTES) return;
      this.queue.submit(from, () => {
        const response = this.respond(datagram, from.address.replace(/^::ffff:(?=\d+\.)/, ''));
        if (response) socket.send(response, from.port, from.address);
      });
    });
  }
}
