import type { Connection, Tally } from './connection.ts';
import { addTo } from './table.ts';

/** At this many groups, the half with the fewest octets is summed under `other`. */
const MOST_GROUPS = 200_000;

interface Group<Key> extends Tally {
  readonly key: Key;
}

/** Adds connections up by a key, such as a column's value, in bounded memory. */
export class Groups<Key extends string | number | boolean | null | undefined> {
  /** Groups that had to make room. */
  readonly other: Tally = { connections: 0, packets: 0, octets: 0 };
  private readonly byKey = new Map<Key, Group<Key>>();

  constructor(
    private readonly keyOf: (connection: Connection) => Key,
    private readonly limit = MOST_GROUPS,
  ) {}

  add(connection: Connection): void {
    const key = this.keyOf(connection);
    let group = this.byKey.get(key);
    if (group === undefined) {
      if (this.byKey.size === this.limit) this.evict();
      this.byKey.set(key, (group = { key, connections: 0, packets: 0, octets: 0 }));
    }
    addTo(group, connection);
  }

  /** The most octets first. */
  ranked(): Group<Key>[] {
    return [...this.byKey.values()].sort((a, b) => b.octets - a.octets);
  }

  private evict(): void {
    for (const { key, connections, packets, octets } of this.ranked().slice(this.limit / 2)) {
      this.byKey.delete(key);
      this.other.connections += connections;
      this.other.packets += packets;
      this.other.octets += octets;
    }
  }
}
