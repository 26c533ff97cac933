const MOST_AT_ONCE = 4;
const MOST_WAITING = 256;
const MOST_REMEMBERED = 65_536;
const TIMEOUT_MS = 2000;

export type Resolve = (address: string) => Promise<string[]>;

/** Asks the system's DNS servers, or the ones given. */
export function dnsResolver(servers?: readonly string[]): Resolve {
  return async (address) => {
    const { Resolver } = await import('node:dns/promises');
    const resolver = new Resolver({ timeout: TIMEOUT_MS, tries: 1 });
    if (servers) resolver.setServers(servers);
    return resolver.reverse(address);
  };
}

/** Asks about each address once, a few at a time. One that finds the queue full has to be asked for again. */
export class ReverseLookups {
  private readonly asked = new Set<string>();
  private waiting: (() => Promise<void>)[] = [];
  private running = 0;

  constructor(private readonly resolve: Resolve) {}

  ask(address: string, found: (name: string) => void): void {
    if (this.waiting.length >= MOST_WAITING || this.asked.has(address)) return;
    if (this.asked.size >= MOST_REMEMBERED) this.asked.clear();
    this.asked.add(address);
    this.waiting.push(async () => {
      // Most addresses have no name, which is no fault.
      const names = await this.resolve(address).catch(() => []);
      if (names.length > 0) found(names[0]);
    });
    if (this.running < MOST_AT_ONCE) void this.work();
  }

  stop(): void {
    this.waiting = [];
  }

  private async work(): Promise<void> {
    this.running++;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) await next();
    this.running--;
  }
}
