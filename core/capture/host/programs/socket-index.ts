import type { End, Socket, Transport } from './socket.ts';

const keyOf = (transport: Transport, local: End, remote?: End): string =>
  `${transport} ${local.address} ${local.port} ${remote ? `${remote.address} ${remote.port}` : ''}`;

/** The sockets of one moment, by their ends. */
export class SocketIndex {
  private readonly byEnds = new Map<string, Socket[]>();

  constructor(sockets: readonly Socket[]) {
    for (const socket of sockets) {
      const key = keyOf(socket.transport, socket.local, socket.remote);
      if (!this.byEnds.get(key)?.push(socket)) this.byEnds.set(key, [socket]);
    }
  }

  /**
   * Every socket that may be the local end of an exchange. A TCP listener is none: it may hand a connection to another
   * program, or have its port forwarded to a container.
   */
  candidates(transport: Transport, local: End, remote: End): Socket[] {
    const connected = this.byEnds.get(keyOf(transport, local, remote));
    if (connected || transport === 'tcp') return connected ?? [];
    const boundTo = (address: string): Socket[] => this.byEnds.get(keyOf('udp', { ...local, address })) ?? [];
    // The closest one would receive, but any of them can send.
    if (local.address.includes(':')) return [...boundTo(local.address), ...boundTo('::')];
    const sure = [...boundTo(local.address), ...boundTo('0.0.0.0'), ...boundTo('::').filter((one) => one.takesIpv4)];
    return sure.length > 0 ? sure : boundTo('::').filter(({ takesIpv4 }) => takesIpv4 === undefined);
  }
}
