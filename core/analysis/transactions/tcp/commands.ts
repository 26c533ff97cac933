import { isDigit } from '../../../decode/inspect/text.ts';
import { wordAt } from '../service.ts';
import { Failure, type Transaction } from '../transaction.ts';
import { codeAt, LineReader, type Side } from './lines.ts';

export const CommandState = { firstLine: 0, moreLines: 1, untilDot: 2, counted: 3 } as const;
const [DOT, HYPHEN] = [0x2e, 0x2d];

export const isDotLine = (bytes: Uint8Array, start: number, end: number): boolean =>
  end - start === 1 && bytes[start] === DOT;

/** The record of a connection that waits for its greeting has no request. */
const isGreeting = (transaction: Transaction | undefined): transaction is Transaction =>
  transaction?.requestOctets === 0;

/** A protocol in which the server greets, and each line of the client's is a command with one reply. */
export abstract class CommandReader extends LineReader {
  /** The client's next line answers a challenge, so it is no command, whatever it looks like. */
  protected challenged = false;

  /** Hears of each command, and may make the client's message go on past its first line. */
  protected abstract command(transaction: Transaction, bytes: Uint8Array, start: number, end: number): void;

  protected override startMessage(side: Side): void {
    if (side === this.client && isGreeting(this.dialogue.first) && this.server.transaction === undefined) {
      this.dialogue.discard(this.dialogue.first);
    }
    super.startMessage(side);
  }

  protected requestLine(bytes: Uint8Array, start: number, end: number): boolean {
    const { client } = this;
    const { transaction } = client;
    if (client.state === CommandState.untilDot) {
      if (isDotLine(bytes, start, end)) client.endMessage();
      return true;
    }
    if (transaction !== undefined && !this.challenged) {
      transaction.command = wordAt(bytes, start, end);
      transaction.verb = transaction.service.verbs.get(transaction.command);
      this.command(transaction, bytes, start, end);
    }
    this.challenged = false;
    if (client.skip === 0) client.endMessage();
    return true;
  }

  protected skipped(side: Side): void {
    side.endMessage();
  }

  /** Ends the reply in hand. A greeting is a transaction only if it turns the client away. */
  protected reply(code: number, failed: boolean): void {
    const { transaction } = this.server;
    if (transaction !== undefined) {
      transaction.replyCode = code;
      if (failed) transaction.failure = Failure.errorReply;
      else if (isGreeting(transaction)) transaction.orientation = 0;
    }
    this.finish();
  }

  /** Ends the reply that accepts a switch to TLS. Returns false, so that turns take over. */
  protected startTls(code: number): boolean {
    this.reply(code, false);
    this.dialogue.encrypted = true;
    return false;
  }
}

/** SMTP and FTP, whose replies are numbered and may run over several lines. */
export abstract class NumberedReplyReader extends CommandReader {
  private code = 0;

  /** Takes a whole reply. Returns false to hand over to turns. */
  protected abstract replied(code: number, transaction: Transaction | undefined): boolean;

  protected canStart(side: Side, octet: number): boolean {
    return side === this.client ? octet >= 0x20 : isDigit(octet);
  }

  protected responseLine(bytes: Uint8Array, start: number, end: number): boolean {
    const { server } = this;
    const code = codeAt(bytes, start, end);
    if (server.state === CommandState.firstLine) this.code = code;
    if (this.code === 0) return false;
    server.state = CommandState.moreLines;
    const isLast = code === this.code && (end - start === 3 || bytes[start + 3] !== HYPHEN);
    return !isLast || this.replied(code, server.transaction);
  }
}
