import { isIPv6 } from 'node:net';
import { codeOf, messageOf, UserError } from '../base/errors.ts';
import type { Agent } from './agent.ts';
import { type Endpoint, formatEndpoint, isAddress, isWildcard } from './endpoint.ts';
import { FairQueue } from './fair-queue.ts';
import { openOnEachAddress } from './sockets/each-address.ts';
import { LinuxSocket } from './sockets/linux-socket.ts';
import { type AgentSocket, type Arrival, type Binding, openSocket } from './sockets/socket.ts';
import { WalkEscort } from './walk-escort.ts';

const BIND_FAILURES: Readonly<Record<string, string | undefined>> = {
  EADDRINUSE: 'the port is in use. Stop the program that holds it, or choose another port',
  EACCES: 'ports below 1024 need special rights. Choose a higher port, such as 1161',
  EADDRNOTAVAIL: 'this machine has no such address. Choose one of its own, or 0.0.0.0 for all of them',
  EAFNOSUPPORT: 'IPv6 is switched off on this machine. Choose an IPv4 address',
};

type Responder = Pick<Agent, 'respond' | 'credentialOf' | 'foresee' | 'isWalked'>;

/** Managers with connected sockets, and firewalls, take an answer only from the address that they asked. */
async function open(binding: Binding): Promise<AgentSocket> {
  const { host } = binding;
  if (process.platform !== 'linux') return isWildcard(host) ? openOnEachAddress(binding) : openSocket(binding);
  if (!isAddress(host) || host.includes('%')) return openSocket(binding);
  let socket: LinuxSocket;
  try {
    socket = new LinuxSocket(binding);
  } catch {
    return openSocket(binding);
  }
  try {
    socket.bind();
  } catch (error) {
    await socket.close();
    throw error;
  }
  return socket;
}

/** The agent's UDP sockets. */
export class Listener {
  private readonly sockets: AgentSocket[] = [];
  private readonly queue = new FairQueue();
  private readonly escort: WalkEscort;

  private constructor(private readonly agent: Responder) {
    this.escort = new WalkEscort(agent);
  }

  /** Binds all of the endpoints or none. */
  static async open(endpoints: readonly Endpoint[], agent: Responder): Promise<Listener> {
    const listener = new Listener(agent);
    for (const endpoint of endpoints) {
      // `::` takes IPv4 too, unless that has a socket of its own on the port.
      const ipv6Only = endpoints.some(({ host, port }) => port === endpoint.port && !isIPv6(host));
      try {
        const place = listener.sockets.length;
        const receive = (arrival: Arrival): void => listener.take(arrival, listener.sockets.at(place));
        listener.sockets.push(await open({ ...endpoint, ipv6Only, receive }));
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
    return this.sockets.map(({ endpoint }) => endpoint);
  }

  async close(): Promise<void> {
    this.queue.clear();
    await Promise.all(this.sockets.splice(0).map((socket) => socket.close()));
  }

  private take({ datagram, address, port, answer }: Arrival, socket: AgentSocket | undefined): void {
    if (port === 0) return;
    this.queue.submit({ address, port, credential: () => this.agent.credentialOf(datagram) }, () => {
      const response = this.agent.respond(datagram, address);
      if (response) answer(response);
      if (socket && this.queue.size === 0) this.escort.follow(socket);
    });
  }
}
