import { CounterTable, NONE } from '../../../base/tables/counter-table.ts';
import { Failure, putAddress, type Transaction, UNKNOWN } from '../../../analysis/transactions/transaction.ts';
import type { Measure } from '../app.ts';
import { Standing } from './standing.ts';

/** Past this many standings, further VLANs are no longer told apart. */
const MAX_STANDINGS = 1024;
const MAX_SERVERS = 8192;
const MAX_PAIRS = 32768;
const ANY_VLAN = 0;

export const Sum = {
  transactions: 0,
  successes: 1,
  responsiveness: 2,
  max: 3,
  retransmissions: 4,
  /** Of the successes whose round trip is known: their time, and each end's part of it. */
  splitTime: 5,
  serverTime: 6,
  clientTime: 7,
} as const;
const counters = Object.keys(Sum).length;
/** After its sums, a pair keeps its server's row, which saves a look-up. */
const SERVER_SLOT = counters;
const SERVER_SERIAL = counters + 1;

/** Where the parts of a key are. A server's key stops before the client. */
export const Key = { standing: 0, ipVersion: 1, server: 2, client: 6 } as const;

function aimAtServer({ key }: CounterTable, standing: Standing, { ipVersion, addresses }: Transaction): void {
  key[Key.standing] = standing.slot;
  key[Key.ipVersion] = ipVersion;
  putAddress(key, Key.server, addresses, 0);
}

function accumulate(
  table: CounterTable,
  slot: number,
  transaction: Transaction,
  responsiveness: number,
  serverTime: number,
): void {
  table.add(slot, Sum.transactions, 1);
  if (transaction.retransmissions !== 0) table.add(slot, Sum.retransmissions, transaction.retransmissions);
  if (transaction.failure !== Failure.none) return;
  table.add(slot, Sum.successes, 1);
  table.add(slot, Sum.responsiveness, responsiveness);
  if (responsiveness > table.counter(slot, Sum.max)) table.set(slot, Sum.max, responsiveness);
  if (serverTime === UNKNOWN) return;
  table.add(slot, Sum.splitTime, transaction.duration);
  table.add(slot, Sum.serverTime, serverTime);
  if (transaction.clientPauses !== 0) table.add(slot, Sum.clientTime, transaction.clientTime);
}

/**
 * Running totals for the Response times page and `remora report`. APM-MIB's reports can't serve them: the report in
 * progress is hidden, old ones go, and none has a place for the server's share of the time.
 */
export class Totals {
  /** Trends, notable transactions, servers and pairs, which only the page shows. */
  keepsDetail = true;
  readonly standings = new Set<Standing>();
  /** Then by data source and VLAN. */
  private readonly byMeasure = new Map<Measure, Map<number, Standing>>();
  readonly applications = new CounterTable({ keyWords: 1, counters }, 2 ** 20);
  readonly servers = new CounterTable({ keyWords: Key.client, counters }, MAX_SERVERS);
  readonly pairs = new CounterTable({ keyWords: Key.client + 4, counters: SERVER_SERIAL + 1 }, MAX_PAIRS);

  add(measure: Measure, transaction: Transaction, responsiveness: number, now: number): void {
    const standing = this.standingOf(measure, transaction.source, transaction.vlan);
    const { addresses, serverTime } = transaction;
    standing.add(transaction, responsiveness);
    accumulate(this.applications, standing.slot, transaction, responsiveness, serverTime);
    if (!this.keepsDetail) return;

    if (transaction.failure === Failure.none) standing.noteSuccess(transaction, responsiveness, now);
    else standing.noteFailure(transaction, now);
    const { pairs } = this;
    aimAtServer(pairs, standing, transaction);
    putAddress(pairs.key, Key.client, addresses, 4);
    const pair = pairs.touch(0, 0);
    accumulate(pairs, pair, transaction, responsiveness, serverTime);
    accumulate(this.servers, this.serverOf(pair, standing, transaction), transaction, responsiveness, serverTime);
  }

  standingsOf(measure: Measure): Standing[] {
    return [...(this.byMeasure.get(measure)?.values() ?? [])];
  }

  forget(measure: Measure): void {
    const standings = this.standingsOf(measure);
    if (standings.length === 0) return;
    const slots = new Set(standings.map(({ slot }) => slot));
    for (const table of [this.servers, this.pairs])
      table.removeWhere((row) => slots.has(table.keyWord(row, Key.standing)), 0);
    for (const standing of standings) {
      this.standings.delete(standing);
      this.applications.remove(standing.slot, 0);
    }
    this.byMeasure.delete(measure);
  }

  private serverOf(pair: number, standing: Standing, transaction: Transaction): number {
    const { servers, pairs } = this;
    const known = servers.touchAgain(pairs.counter(pair, SERVER_SLOT) | 0, pairs.counter(pair, SERVER_SERIAL));
    if (known !== NONE) return known;
    aimAtServer(servers, standing, transaction);
    const server = servers.touch(0, 0);
    pairs.set(pair, SERVER_SLOT, server);
    pairs.set(pair, SERVER_SERIAL, servers.serial(server));
    return server;
  }

  private standingOf(measure: Measure, source: number, vlan: number): Standing {
    const key = source * 4096 + vlan;
    const standings = this.byMeasure.get(measure);
    const known = standings?.get(key);
    if (known) return known;
    if (this.standings.size >= MAX_STANDINGS && vlan !== ANY_VLAN) return this.standingOf(measure, source, ANY_VLAN);
    this.applications.key[0] = this.applications.inserts;
    const standing = new Standing(this.applications.touch(0, 0), measure, source, vlan);
    this.byMeasure.set(measure, (standings ?? new Map<number, Standing>()).set(key, standing));
    this.standings.add(standing);
    return standing;
  }
}
