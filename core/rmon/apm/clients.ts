import { APM_MIB } from '../../../mibs/apm-mib.ts';
import { CounterTable } from '../../base/tables/counter-table.ts';
import { mix } from '../../base/tables/hash-index.ts';
import { MILLISECOND } from '../../base/time/clock.ts';
import type { Transaction } from '../../analysis/transactions/transaction.ts';
import type { GroupContext } from '../context.ts';
import { dateAndTime } from '../patterns/date-and-time.ts';
import { KeyedRows, type KeyedRow } from '../patterns/keyed-rows.ts';
import { addressOctets, type NameOf } from './addresses.ts';
import type { AppDirectory } from './app-directory.ts';

const MAX_CLIENTS = 32768;
const ENROLLED_PLACES = 4096;
/** IDs that are no IPv4 address come from 224.0.0.0/4, which no client has. */
const FIRST_SYNTHETIC_ID = 0xe0000000 | 0;
const SYNTHETIC_IDS = 0x0fffffff;

const Field = { ipVersion: 0, since: 1, address: 2 } as const;

/** Gives each client address an RmonClientID that is the same in every run: for IPv4, the address itself. */
export class Clients {
  readonly table = new CounterTable({ keyWords: 1, counters: Field.address + 4 }, MAX_CLIENTS);

  /** Some of the IDs that are in the table, by their low bits. */
  private readonly enrolled = new Int32Array(ENROLLED_PLACES);

  /** As a signed integer. */
  idOf(transaction: Transaction): number {
    const address = transaction.addresses[4];
    // The table's order of use matters only once it nears its limit.
    if (transaction.ipVersion !== 4 || address === 0 || this.table.size > MAX_CLIENTS / 2)
      return this.lookUp(transaction);
    const place = address & (ENROLLED_PLACES - 1);
    if (this.enrolled[place] === address) return address;
    const id = this.lookUp(transaction);
    if (id === address) this.enrolled[place] = id;
    return id;
  }

  private lookUp(transaction: Transaction): number {
    const { table } = this;
    const { addresses, ipVersion } = transaction;
    let id = addresses[4];
    if (ipVersion !== 4 || id === 0) {
      for (let word = 4; word < 8; word++) id = mix(id + word, addresses[word]);
      id = FIRST_SYNTHETIC_ID | (id & SYNTHETIC_IDS);
    }
    for (; ; id = FIRST_SYNTHETIC_ID | ((id + 1) & SYNTHETIC_IDS)) {
      table.key[0] = id;
      const slot = table.touch(0, 0);
      if (table.counter(slot, Field.ipVersion) === 0) this.enrol(slot, transaction);
      if (this.isOf(slot, transaction)) return id;
    }
  }

  private enrol(slot: number, { ipVersion, startedAt, addresses }: Transaction): void {
    this.table.set(slot, Field.ipVersion, ipVersion);
    this.table.set(slot, Field.since, startedAt);
    for (let word = 0; word < 4; word++) this.table.set(slot, Field.address + word, addresses[4 + word]);
  }

  private isOf(slot: number, { ipVersion, addresses }: Transaction): boolean {
    if (this.table.counter(slot, Field.ipVersion) !== ipVersion) return false;
    for (let word = 0; word < (ipVersion === 4 ? 1 : 4); word++) {
      if (this.table.counter(slot, Field.address + word) !== addresses[4 + word]) return false;
    }
    return true;
  }
}

const addressOf = ({ table, slot }: KeyedRow): number[] =>
  addressOctets(table.counter(slot, Field.ipVersion), (word) => table.counter(slot, Field.address + word));

export function nameTable({ registry }: GroupContext, clients: Clients, apps: AppDirectory, nameOf: NameOf): void {
  const append = (index: number[], row: KeyedRow): void => {
    const { table, slot } = row;
    const [address, since] = [addressOf(row), dateAndTime(table.counter(slot, Field.since) / MILLISECOND)];
    const network = apps.networkIndex(table.counter(slot, Field.ipVersion));
    index.push(table.keyWord(slot, 0) >>> 0, network, address.length, ...address, since.length, ...since);
  };
  registry.table(APM_MIB.tables.apmNameTable, new KeyedRows(clients.table, [{ words: [0], append }]), {
    apmNameMachineName: (row) => nameOf(addressOf(row)) ?? '',
    // User names would come out of packets, which read-only credentials must not see.
    apmNameUserName: () => '',
  });
}
