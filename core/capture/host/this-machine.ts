import { networkInterfaces } from 'node:os';
import { gateways } from './gateways.ts';

/** A new address has connections at once, so the list is kept fresh unless the host has very many. */
const ADDRESSES_MS = 100;
const MAX_SHARE_OF_TIME = 0.01;
const GATEWAYS_MS = 10_000;

export type Role = 'self' | 'gateway';

/** Which addresses are this machine's and its gateways' now. That says nothing of a file. Addresses are RFC 5952 text. */
class ThisMachine {
  private own = new Set<string>();
  private gateways = new Set<string>();
  private ownUntil = 0;
  private gatewaysUntil = 0;

  /** An IP or a MAC address. */
  has(address: string): boolean {
    if (performance.now() > this.ownUntil) this.learnOwn();
    return this.own.has(address) || address.startsWith('127.');
  }

  /** It never waits for the system, so the first call knows no gateway unless `learnGateways` came before. */
  roleOf(address: string): Role | undefined {
    if (performance.now() > this.gatewaysUntil) void this.learnGateways();
    return this.has(address) ? 'self' : this.gateways.has(address) ? 'gateway' : undefined;
  }

  async learnGateways(): Promise<void> {
    this.gatewaysUntil = performance.now() + GATEWAYS_MS;
    this.gateways = new Set(await gateways());
  }

  private learnOwn(): void {
    const began = performance.now();
    try {
      const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
      this.own = new Set(all.flatMap(({ address, mac }) => (/[^0:]/.test(mac) ? [address, mac] : [address])));
    } catch {
      // The last list is the best there is.
    }
    this.ownUntil =
      began + Math.max(ADDRESSES_MS, Math.min(GATEWAYS_MS, (performance.now() - began) / MAX_SHARE_OF_TIME));
  }
}

export const thisMachine = new ThisMachine();
