import { addressOctets, type NameOf } from '../../../rmon/apm/addresses.ts';
import type { Measure } from '../../../rmon/apm/app.ts';
import { standingsOf } from '../../../rmon/apm/overview/applications.ts';
import { type Figures, Sums } from '../../../rmon/apm/overview/figures.ts';
import { Key, type Totals } from '../../../rmon/apm/overview/totals.ts';
import type { Scope } from '../../../rmon/apm/scope.ts';
import type { CounterTable } from '../../../base/tables/counter-table.ts';
import { formatAddress } from '../../../base/text/addresses.ts';

/** One measure in one scope, and perhaps only one server's or client's part of it. */
export interface Focus {
  readonly measure: Measure;
  readonly scope: Scope;
  readonly server?: string;
  readonly client?: string;
}

interface PeerRow extends Figures {
  readonly address: string;
  readonly name: string;
}

const addressAt = (table: CounterTable, slot: number, place: number): number[] =>
  addressOctets(table.keyWord(slot, Key.ipVersion), (word) => table.keyWord(slot, place + word));

function forEachRow(
  totals: Totals,
  table: CounterTable,
  { measure, scope, server, client }: Focus,
  visit: (slot: number) => void,
): void {
  const standings = new Set(standingsOf(totals, measure, scope).map(({ slot }) => slot));
  const has = (slot: number, place: number, address?: string): boolean =>
    address === undefined || formatAddress(addressAt(table, slot, place)) === address;
  table.forEach((slot) => {
    if (!standings.has(table.keyWord(slot, Key.standing))) return;
    if (has(slot, Key.server, server) && has(slot, Key.client, client)) visit(slot);
  });
}

/** The table of servers outlasts that of pairs, so it is used wherever it can answer. */
const tableFor = (totals: Totals, needsClients: boolean): CounterTable =>
  needsClients ? totals.pairs : totals.servers;

export function focusFigures(totals: Totals, focus: Focus): Figures {
  const table = tableFor(totals, focus.client !== undefined);
  const sums = new Sums();
  forEachRow(totals, table, focus, (slot) => sums.add(table, slot));
  return sums.figures;
}

export function peerRows(totals: Totals, focus: Focus, role: 'server' | 'client', nameOf: NameOf): PeerRow[] {
  const table = tableFor(totals, role === 'client' || focus.client !== undefined);
  const peers = new Map<string, { name: string; sums: Sums }>();
  forEachRow(totals, table, focus, (slot) => {
    const octets = addressAt(table, slot, Key[role]);
    const address = formatAddress(octets);
    const peer = peers.get(address) ?? { name: nameOf(octets) ?? '', sums: new Sums() };
    peers.set(address, peer);
    peer.sums.add(table, slot);
  });
  return Array.from(peers, ([address, { name, sums }]) => ({ address, name, ...sums.figures }));
}
