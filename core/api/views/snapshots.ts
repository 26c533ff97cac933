/** A list that is this quick to make is made afresh for every request. */
const CHEAP_MS = 25;
/** A costly one is made again only after resting for so many times its cost. */
const REST_FACTOR = 8;
const KEPT_MS = 15_000;
const MOST_KEPT = 8;

interface Snapshot {
  value: Promise<unknown>;
  revision: number;
  /** `Infinity` while it is being made. */
  restsUntil: number;
  expiry: NodeJS.Timeout;
}

/**
 * Keeps long lists between requests, so that paging and sorting them stays quick and costs the probe a bounded share of
 * its time. A list that is out of date is answered with at once, while the next one is made.
 */
export class Snapshots {
  private readonly kept = new Map<string, Snapshot>();

  /** `revision` changes whenever a list might. */
  constructor(private readonly revision: () => number) {}

  of<Value>(key: string, make: () => Promise<Value>): Promise<Value> {
    const snapshot = this.kept.get(key) ?? this.add(key, make);
    snapshot.expiry.refresh();
    if (performance.now() > snapshot.restsUntil && snapshot.revision !== this.revision()) {
      // A failure drops the snapshot, so the next request meets it too and reports it.
      this.remake(key, snapshot, make).catch(() => undefined);
    }
    return snapshot.value as Promise<Value>;
  }

  clear(): void {
    for (const key of this.kept.keys()) this.drop(key);
  }

  private add(key: string, make: () => Promise<unknown>): Snapshot {
    if (this.kept.size >= MOST_KEPT) this.drop([...this.kept.keys()][0]);
    const expiry = setTimeout(() => this.drop(key), KEPT_MS).unref();
    const snapshot: Snapshot = { value: Promise.resolve(), revision: 0, restsUntil: Infinity, expiry };
    this.kept.set(key, snapshot);
    snapshot.value = this.remake(key, snapshot, make);
    return snapshot;
  }

  private async remake(key: string, snapshot: Snapshot, make: () => Promise<unknown>): Promise<unknown> {
    const started = performance.now();
    snapshot.restsUntil = Infinity;
    snapshot.revision = this.revision();
    let worthKeeping = false;
    try {
      const value = await make();
      const cost = performance.now() - started;
      worthKeeping = cost > CHEAP_MS;
      snapshot.value = Promise.resolve(value);
      snapshot.restsUntil = performance.now() + REST_FACTOR * cost;
      return value;
    } finally {
      if (!worthKeeping && this.kept.get(key) === snapshot) this.drop(key);
    }
  }

  private drop(key: string): void {
    clearTimeout(this.kept.get(key)?.expiry);
    this.kept.delete(key);
  }
}
