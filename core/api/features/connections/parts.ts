import { COLUMNS } from '../../../analysis/connections/columns.ts';
import type { Connection } from '../../../analysis/connections/connection.ts';
import { equationOf } from '../../../analysis/connections/packets.ts';
import type { Places } from '../../../analysis/places/places.ts';
import { inSlices } from '../../../base/time/slices.ts';
import { GROUPINGS, keyOf, type Grouping, type GroupValue } from './groupings.ts';
import type { Part, Second } from './recent.ts';
import { noAmounts, type Group, type Listed, type Listing, type Total } from './usage.ts';

/** Connections in memory, with what each carried in the time that is asked about. */
export interface Parts {
  readonly all: readonly Part[];
  /** Where it is known, and may be more than the parts hold. */
  readonly total?: Total;
  readonly rateOf?: (connection: Connection) => number;
}

/** A connection is in one group, but in those of both its hosts. */
function valuesOf(by: Grouping, connection: Connection, places: Places): GroupValue[][] {
  if (by !== 'host') return [GROUPINGS[by].columns.map((column) => COLUMNS[column](connection, places))];
  const { client, server } = connection;
  return client === server ? [[client]] : [[client], [server]];
}

export function sumOf(parts: readonly Total[]): Total {
  const sum = { packets: 0, octets: 0 };
  for (const { packets, octets } of parts) {
    sum.packets += packets;
    sum.octets += octets;
  }
  return sum;
}

function listingOf<Item>(items: readonly Item[], { all, total }: Parts): Listing<Item> {
  const listed = sumOf(all);
  const rest = {
    packets: Math.max(0, (total?.packets ?? 0) - listed.packets),
    octets: Math.max(0, (total?.octets ?? 0) - listed.octets),
  };
  return { items, total: { packets: listed.packets + rest.packets, octets: listed.octets + rest.octets }, rest };
}

export async function groupParts(parts: Parts, by: Grouping, places: Places): Promise<Listing<Group>> {
  const groups = new Map<string, Group>();
  await inSlices(parts.all, ({ connection, packets, octets, sent }) => {
    valuesOf(by, connection, places).forEach((values, end, ends) => {
      const key = keyOf(by, values);
      let group = groups.get(key);
      if (!group) groups.set(key, (group = { key, values, ...noAmounts() }));
      group.connections++;
      group.packets += packets;
      group.octets += octets;
      group.sent += by === 'host' && ends.length === 1 ? octets : end === 0 ? sent : octets - sent;
      group.rate += parts.rateOf?.(connection) ?? 0;
    });
  });
  return listingOf([...groups.values()], parts);
}

class ListedPart implements Listed {
  readonly connections = 1;
  readonly packets: number;
  readonly octets: number;
  readonly sent: number;
  private readonly connection: Connection;

  constructor(
    part: Part,
    readonly rate: number,
    private readonly places: Places,
  ) {
    ({ connection: this.connection, packets: this.packets, octets: this.octets, sent: this.sent } = part);
  }

  get key(): string {
    return String(this.connection.serial);
  }

  get program(): Connection['program'] {
    return this.connection.program;
  }

  value(column: keyof typeof COLUMNS): ReturnType<Listed['value']> {
    return COLUMNS[column](this.connection, this.places);
  }

  equation(): string {
    return equationOf(this.connection);
  }
}

export const listParts = (parts: Parts, places: Places): Listing<Listed> =>
  listingOf(
    parts.all.map((part) => new ListedPart(part, parts.rateOf?.(part.connection) ?? 0, places)),
    parts,
  );

/** One part for each connection. */
export function joinParts(seconds: readonly Second[]): Part[] {
  const joined = new Map<Connection, Part>();
  for (const part of seconds.flatMap(({ parts }) => parts)) {
    const sum = joined.get(part.connection);
    if (!sum) joined.set(part.connection, { ...part });
    else {
      sum.packets += part.packets;
      sum.octets += part.octets;
      sum.sent += part.sent;
    }
  }
  return [...joined.values()];
}

export async function trendsOf(
  seconds: readonly Second[],
  by: Grouping | undefined,
  keys: readonly string[],
  places: Places,
): Promise<number[][]> {
  const trends = new Map(keys.map((key) => [key, seconds.map(() => 0)]));
  await inSlices(
    seconds.flatMap(({ parts }, at) => parts.map((part) => ({ part, at }))),
    ({ part: { connection, octets }, at }) => {
      const own = by ? valuesOf(by, connection, places).map((values) => keyOf(by, values)) : [`${connection.serial}`];
      for (const key of own) {
        const trend = trends.get(key);
        if (trend) trend[at] += 8 * octets;
      }
    },
  );
  return [...trends.values()];
}
