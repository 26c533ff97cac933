import type { Reading } from '../../decode/readers/reader.ts';
import { DNS_HEADER, dnsFailed } from './exchange.ts';
import { Failure, type Transaction } from '../../analysis/transactions/transaction.ts';
import type { Dialogue, Reader } from '../../analysis/transactions/tcp/dialogue.ts';

const PREFIX = 2;
/** The length, the ID and the flags. */
const OPENING = PREFIX + 4;

class Message {
  /** Octets read so far, the length prefix included. */
  position = 0;
  length = 0;
  /** The ID in the high half, the flags in the low. */
  header = 0;
  startedAt = 0;
  transaction: Transaction | undefined = undefined;

  get remaining(): number {
    return this.position < OPENING ? 0 : this.length + PREFIX - this.position;
  }
}

/** DNS over TCP (RFC 7766): each message has a length before it, and responses may come in any order. */
export class DnsReader implements Reader {
  private readonly query = new Message();
  private readonly response = new Message();

  constructor(private readonly dialogue: Dialogue) {}

  read(fromClient: boolean, bytes: Uint8Array, start: number, end: number): boolean {
    const message = fromClient ? this.query : this.response;
    for (let at = start; at < end;) {
      if (message.position >= OPENING) {
        const octets = Math.min(message.remaining, end - at);
        const name = at + PREFIX + DNS_HEADER - message.position;
        if (fromClient && name >= at) message.transaction?.nameSubject(bytes, name, at + octets);
        this.skip(fromClient, octets);
        at += octets;
        continue;
      }
      if (message.position === 0) message.startedAt = this.dialogue.context.ledger.now;
      if (message.position < PREFIX) message.length = ((message.length << 8) | bytes[at++]) & 0xffff;
      else message.header = (message.header << 8) | bytes[at++];
      if (++message.position < OPENING) continue;
      if (message.length < DNS_HEADER) return false;
      message.transaction = fromClient ? this.ask(message) : this.answer(message);
    }
    return true;
  }

  skip(fromClient: boolean, octets: number): boolean {
    const message = fromClient ? this.query : this.response;
    if (octets > message.remaining) return false;
    message.position += octets;
    const { transaction } = message;
    if (transaction !== undefined) {
      if (fromClient) this.dialogue.sent(transaction, octets);
      else this.dialogue.received(transaction, octets);
    }
    if (message.remaining > 0) return true;
    message.position = 0;
    message.transaction = undefined;
    if (fromClient || transaction === undefined) return true;
    if (this.query.transaction === transaction) this.query.transaction = undefined;
    this.dialogue.finish(transaction);
    return true;
  }

  unread(fromClient: boolean): number {
    return (fromClient ? this.query : this.response).remaining;
  }

  closed(): void {
    // Every message says how long it is, so a close ends none.
  }

  private ask({ header, startedAt }: Message): Transaction | undefined {
    const transaction = this.dialogue.begin();
    if (transaction === undefined) return undefined;
    transaction.command = header >>> 16;
    transaction.startedAt = startedAt;
    return transaction;
  }

  private answer({ header }: Message): Transaction | undefined {
    let transaction = this.dialogue.first;
    while (transaction !== undefined && transaction.command !== header >>> 16) transaction = transaction.next;
    if (transaction === undefined) return undefined;
    transaction.replyCode = header & 0xf;
    if (dnsFailed(transaction.replyCode)) transaction.failure = Failure.errorReply;
    return transaction;
  }
}

export const dnsReading: Reading = { create: (dialogue) => new DnsReader(dialogue) };
