import type { Transaction } from './transaction.ts';

const MAX_HISTORY = 32768;

/** The transactions that finished last. It keeps the records themselves, so nothing is copied. */
export class History {
  private records: Transaction[] = [];
  private oldest = 0;
  private capacity = 0;

  /** Returns the record that this one pushed out. */
  add(transaction: Transaction): Transaction | undefined {
    if (this.capacity === 0) return transaction;
    if (this.records.length < this.capacity) {
      this.records.push(transaction);
      return undefined;
    }
    const evicted = this.records[this.oldest];
    this.records[this.oldest] = transaction;
    this.oldest = this.oldest + 1 === this.capacity ? 0 : this.oldest + 1;
    return evicted;
  }

  /** Oldest first. */
  list(): Transaction[] {
    return this.records.slice(this.oldest).concat(this.records.slice(0, this.oldest));
  }

  resize(capacity: number): void {
    this.capacity = Math.min(capacity, MAX_HISTORY);
    this.records = this.list().slice(Math.max(0, this.records.length - this.capacity));
    this.oldest = 0;
  }
}
