import type { Page, Service } from './service.ts';
import { putAddress, SUBJECT_LENGTH, Transaction } from './transaction.ts';

const MAX_HISTORY = 32768;
const NUMBERS = 6;
/** Where a record's addresses start among its words. */
const ADDRESSES = 18;
const WORDS = ADDRESSES + 8;

/**
 * The transactions that finished last, copied into flat arrays. If it kept the records themselves, each new transaction
 * would get the one that has been out of the processor's cache for longest.
 */
export class History {
  private capacity = 0;
  private size = 0;
  private next = 0;
  private numbers = new Float64Array(0);
  private words = new Int32Array(0);
  private subjects = new Uint8Array(0);
  private readonly services: Service[] = [];
  private readonly verbs: (Service | undefined)[] = [];
  private readonly pages: (readonly Page[])[] = [];
  /** The records that `list` has made, until their places are taken. */
  private readonly restored: (Transaction | undefined)[] = [];

  add(one: Transaction): void {
    if (this.capacity === 0) return;
    const { numbers, words, next: place } = this;
    this.next = place + 1 === this.capacity ? 0 : place + 1;
    if (this.size < this.capacity) this.size++;
    this.services[place] = one.service;
    this.verbs[place] = one.verb;
    this.pages[place] = one.pages;
    this.restored[place] = undefined;
    if (one.subject !== undefined && one.subjectLength > 0) this.subjects.set(one.subject, place * SUBJECT_LENGTH);

    let at = place * NUMBERS;
    numbers[at] = one.startedAt;
    numbers[at + 1] = one.requestedAt;
    numbers[at + 2] = one.answeredAt;
    numbers[at + 3] = one.endedAt;
    numbers[at + 4] = one.requestOctets;
    numbers[at + 5] = one.responseOctets;
    at = place * WORDS;
    words[at] = one.id;
    words[at + 1] = one.source;
    words[at + 2] = one.vlan;
    words[at + 3] = one.orientation;
    words[at + 4] = one.ipVersion;
    words[at + 5] = one.ipProtocol;
    words[at + 6] = one.clientId;
    words[at + 7] = one.serverPort;
    words[at + 8] = one.clientPort;
    words[at + 9] = one.roundTrip;
    words[at + 10] = one.serverPauses;
    words[at + 11] = one.retransmissions;
    words[at + 12] = one.degradation;
    words[at + 13] = one.failure;
    words[at + 14] = one.replyCode;
    words[at + 15] = one.subjectLength;
    words[at + 16] = one.isHttp ? 1 : 0;
    words[at + 17] = one.clientPauses;
    putAddress(words, at + ADDRESSES, one.addresses, 0);
    putAddress(words, at + ADDRESSES + 4, one.addresses, 4);
  }

  /** Oldest first. */
  list(): Transaction[] {
    return Array.from({ length: this.size }, (_, i) => {
      const place = (this.next + i) % this.size;
      return (this.restored[place] ??= this.restore(place));
    });
  }

  resize(capacity: number): void {
    const kept = this.list();
    this.capacity = Math.min(capacity, MAX_HISTORY);
    this.size = this.next = this.services.length = this.verbs.length = this.pages.length = this.restored.length = 0;
    this.numbers = new Float64Array(this.capacity * NUMBERS);
    this.words = new Int32Array(this.capacity * WORDS);
    this.subjects = new Uint8Array(this.capacity * SUBJECT_LENGTH);
    for (const one of kept) this.add(one);
  }

  private restore(place: number): Transaction {
    const { numbers, words } = this;
    const one = new Transaction();
    one.service = this.services[place];
    one.verb = this.verbs[place];
    one.pages = this.pages[place];

    let at = place * NUMBERS;
    one.startedAt = numbers[at];
    one.requestedAt = numbers[at + 1];
    one.answeredAt = numbers[at + 2];
    one.endedAt = numbers[at + 3];
    // Rounding gives small integers back, where a float would turn the field of every record into one.
    one.requestOctets = Math.round(numbers[at + 4]);
    one.responseOctets = Math.round(numbers[at + 5]);
    at = place * WORDS;
    one.id = words[at];
    one.source = words[at + 1];
    one.vlan = words[at + 2];
    one.orientation = words[at + 3];
    one.ipVersion = words[at + 4];
    one.ipProtocol = words[at + 5];
    one.clientId = words[at + 6];
    one.serverPort = words[at + 7];
    one.clientPort = words[at + 8];
    one.roundTrip = words[at + 9];
    one.serverPauses = words[at + 10];
    one.retransmissions = words[at + 11];
    one.degradation = words[at + 12];
    one.failure = words[at + 13];
    one.replyCode = words[at + 14];
    one.subjectLength = words[at + 15];
    one.isHttp = words[at + 16] === 1;
    one.clientPauses = words[at + 17];
    for (let word = 0; word < 8; word++) one.addresses[word] = words[at + ADDRESSES + word];
    if (one.subjectLength > 0) one.subject = this.subjects.slice(place * SUBJECT_LENGTH, (place + 1) * SUBJECT_LENGTH);
    return one;
  }
}

const copier = new History();
copier.resize(1);

/** A copy of a finished transaction, which stays as it is when the record is reused. */
export function snapshotOf(transaction: Transaction): Transaction {
  copier.add(transaction);
  return copier.list()[0];
}
