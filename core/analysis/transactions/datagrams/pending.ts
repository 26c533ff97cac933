import type { Frame } from '../../../decode/frame.ts';
import { HASH_SEED, mix } from '../../../base/tables/hash-index.ts';
import { MAX_OPEN_TRANSACTIONS } from '../ledger.ts';
import type { Transaction } from '../transaction.ts';

const BUCKETS = MAX_OPEN_TRANSACTIONS;

const bucketOf = (hash: number): number => (hash >>> 12) & (BUCKETS - 1);

/** Open transactions by their two ends and an ID, chained through the records themselves. */
export class Pending {
  private readonly buckets = new Array<Transaction | undefined>(BUCKETS).fill(undefined);
  /** Of the last search, for `add`. */
  private hash = 0;
  private id = 0;

  /** `anyEnds` is for DHCP, where a response need not come from where the request went. */
  find(frame: Frame, fromClient: boolean, id: number, source: number, anyEnds = false): Transaction | undefined {
    const { addresses } = frame;
    const server = fromClient ? 4 : 0;
    const clientPort = fromClient ? frame.sourcePort : frame.destinationPort;
    let hash = mix(mix(HASH_SEED, id), source);
    if (!anyEnds) {
      hash = mix(mix(hash, clientPort), fromClient ? frame.destinationPort : frame.sourcePort);
      if (frame.ipVersion === 4) hash = mix(mix(hash, addresses[server]), addresses[4 ^ server]);
      else for (let word = 0; word < 8; word++) hash = mix(hash, addresses[word ^ server]);
    }
    this.hash = hash >>= 2;
    this.id = id;
    for (let other = this.buckets[bucketOf(hash)]; other !== undefined; other = other.next) {
      if (other.key === hash && other.command === id && (anyEnds || other.clientPort === clientPort)) return other;
    }
    return undefined;
  }

  /** Files a transaction under what was last searched for. */
  add(transaction: Transaction): void {
    const bucket = bucketOf(this.hash);
    transaction.key = this.hash;
    transaction.command = this.id;
    transaction.next = this.buckets[bucket];
    this.buckets[bucket] = transaction;
  }

  remove(transaction: Transaction): void {
    const bucket = bucketOf(transaction.key);
    let before = this.buckets[bucket];
    if (before === transaction) this.buckets[bucket] = transaction.next;
    else {
      while (before !== undefined && before.next !== transaction) before = before.next;
      if (before !== undefined) before.next = transaction.next;
    }
  }
}
