import { bytesPerRow, CounterTable, NONE } from '../../base/tables/counter-table.ts';
import type { Transaction } from '../../analysis/transactions/transaction.ts';
import { addressWords } from '../apm/addresses.ts';
import { type IndexPart, type KeyedRow, KeyedRows, keyOctets, numberPart } from '../patterns/keyed-rows.ts';
import { addDataPoint, Statistic, STATISTIC_COUNTERS } from './statistics.ts';

/** A summary's key has its one address as `first`. */
const Key = { entry: 0, length: 1, first: 2, second: 6 } as const;
const PAIR_SHAPE = { keyWords: Key.second + 4, counters: STATISTIC_COUNTERS };
const SUMMARY_SHAPE = { keyWords: Key.second, counters: STATISTIC_COUNTERS };

/** Of the report in progress and the finished one. */
export const BYTES_PER_PAIR = 2 * (bytesPerRow(PAIR_SHAPE) + 2 * bytesPerRow(SUMMARY_SHAPE));

const addressPart = (word: number): IndexPart => ({
  words: [Key.length, word, word + 1, word + 2, word + 3],
  append(index, row: KeyedRow) {
    const length = row.table.keyWord(row.slot, Key.length);
    index.push(length, ...keyOctets(row, word, length));
  },
});
const SUMMARY_INDEX = [numberPart(Key.entry), addressPart(Key.first)];

function touch({ table }: KeyedRows, entry: number, { addresses, ipVersion }: Transaction, firstWord: number): number {
  const { key } = table;
  key[Key.entry] = entry;
  key[Key.length] = ipVersion === 4 ? 4 : 16;
  for (let word = Key.first; word < key.length; word++) key[word] = addresses[firstWord + word - Key.first];
  return table.touch(0, 0);
}

/**
 * One interval of a study. The summaries take each data point themselves, since a sum of IX depends on the order of
 * all of a server's points and can't be added up from its clients'.
 */
export class Results {
  readonly pairs: KeyedRows;
  readonly servers: KeyedRows;
  readonly clients: KeyedRows;

  constructor(size: number) {
    this.pairs = new KeyedRows(new CounterTable(PAIR_SHAPE, size), [...SUMMARY_INDEX, addressPart(Key.second)]);
    this.servers = new KeyedRows(new CounterTable(SUMMARY_SHAPE, size), SUMMARY_INDEX);
    this.clients = new KeyedRows(new CounterTable(SUMMARY_SHAPE, size), SUMMARY_INDEX);
  }

  /** `entry` is a perfMetricIndex. */
  add(entry: number, transaction: Transaction, x: number): void {
    const { inserts } = this.pairs.table;
    const pair = touch(this.pairs, entry, transaction, 0);
    if (pair === NONE) return;
    addDataPoint(this.pairs.table, pair, x);
    const peers = this.pairs.table.inserts - inserts;
    for (let firstWord = 0; firstWord < 8; firstWord += 4) {
      const summary = firstWord === 0 ? this.servers : this.clients;
      const slot = touch(summary, entry, transaction, firstWord);
      addDataPoint(summary.table, slot, x);
      summary.table.add(slot, Statistic.peers, peers);
    }
  }

  resize(size: number): void {
    for (const { table } of [this.pairs, this.servers, this.clients]) table.resize(size, 0);
  }

  /** Deletes the rows of some entries. With a server, only its rows, and the summaries of its clients. */
  remove(isDoomed: (entry: number) => boolean, server?: readonly number[]): void {
    const words = server && addressWords(server);
    const matches = (table: CounterTable, slot: number): boolean =>
      isDoomed(table.keyWord(slot, Key.entry)) &&
      (words?.every((word, at) => table.keyWord(slot, Key.first + at) === word) ?? true);
    const [pairs, servers, clients] = [this.pairs.table, this.servers.table, this.clients.table];
    pairs.forEach((slot) => {
      if (!matches(pairs, slot)) return;
      for (let word = 0; word < Key.second; word++)
        clients.key[word] = pairs.keyWord(slot, word < Key.first ? word : word + 4);
      const client = clients.find();
      if (client !== NONE) clients.remove(client, 0);
      pairs.remove(slot, 0);
    });
    servers.removeWhere((slot) => matches(servers, slot), 0);
    if (!server) clients.removeWhere((slot) => matches(clients, slot), 0);
  }
}
