import { isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { type AgentSocket, type Binding, openSocket } from './socket.ts';

const REFRESH_MS = 5000;
const MIN_REFRESH_MS = 500;

function hostAddresses({ host, ipv6Only }: Binding): string[] {
  const families = !isIPv6(host) ? ['IPv4'] : ipv6Only ? ['IPv6'] : ['IPv4', 'IPv6'];
  return Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ family }) => families.includes(family))
      .map(({ address, scopeid }) =>
        scopeid ? `${address}%${process.platform === 'win32' ? scopeid : name}` : address,
      ),
  );
}

/**
 * A wildcard for macOS and Windows: beside it, each of the host's addresses has a socket of its own, which the system
 * prefers, and whose answers come from that address. The wildcard keeps the port, and takes broadcasts.
 */
export async function openOnEachAddress(binding: Binding): Promise<AgentSocket> {
  const sockets = new Map<string, AgentSocket>();
  let refreshing: Promise<void> | undefined;
  let lastRefresh = 0;
  let isOpen = true;

  const wildcard = await openSocket({
    ...binding,
    receive(arrival) {
      // It may be for an address that is new. The manager's next try then finds a socket there.
      if (performance.now() - lastRefresh > MIN_REFRESH_MS) void refresh();
      binding.receive(arrival);
    },
  });

  async function follow(addresses: readonly string[]): Promise<void> {
    for (const [host, socket] of sockets) {
      if (addresses.includes(host)) continue;
      sockets.delete(host);
      await socket.close();
    }
    for (const host of addresses) {
      if (sockets.has(host)) continue;
      // Windows needs no reuse for this, and there it would let other users take the port.
      const opening = openSocket({ ...binding, host, port: wildcard.endpoint.port }, process.platform !== 'win32');
      // An address that is still being checked for duplicates can't be bound yet. The next round tries again.
      const socket = await opening.catch(() => undefined);
      if (socket) sockets.set(host, socket);
    }
  }

  async function refresh(): Promise<void> {
    if (refreshing || !isOpen) return;
    lastRefresh = performance.now();
    try {
      await (refreshing = follow(hostAddresses(binding)));
    } catch {
      // Where the addresses can't be listed, the wildcard still answers.
    }
    refreshing = undefined;
  }

  await refresh();
  const timer = setInterval(() => void refresh(), REFRESH_MS).unref();
  return {
    endpoint: wildcard.endpoint,
    async close() {
      isOpen = false;
      clearInterval(timer);
      await refreshing;
      await Promise.all([wildcard, ...sockets.values()].map((socket) => socket.close()));
    },
  };
}
