import { numberVerbs } from '../../decode/directory/verbs.ts';
import type { Reading } from '../../decode/readers/reader.ts';
import { wordOf } from '../../analysis/transactions/service.ts';
import type { Transaction } from '../../analysis/transactions/transaction.ts';
import { CommandState, NumberedReplyReader } from '../../analysis/transactions/tcp/commands.ts';
import { decimalAt } from '../../analysis/transactions/tcp/lines.ts';

const [BDAT, STARTTLS] = [wordOf('BDAT'), wordOf('STARTTLS')];
const Reply = { ready: 220, challenge: 334, sendMessage: 354, firstError: 400 } as const;

/** RFC 5321, with pipelining, chunking and STARTTLS. DATA lasts until the message is accepted. */
export class SmtpReader extends NumberedReplyReader {
  protected command(transaction: Transaction, bytes: Uint8Array, start: number, end: number): void {
    if (transaction.command !== BDAT) return;
    this.client.skip = Math.min(decimalAt(bytes, start + 'BDAT'.length, end), Number.MAX_SAFE_INTEGER);
    this.client.state = CommandState.counted;
  }

  protected replied(code: number, transaction: Transaction | undefined): boolean {
    if (code === Reply.ready && transaction?.command === STARTTLS) return this.startTls(code);
    if (code !== Reply.sendMessage) {
      this.challenged = code === Reply.challenge;
      this.reply(code, code >= Reply.firstError);
    } else if (this.client.inMessage) return false;
    else {
      this.awaitFinalResponse();
      this.client.inMessage = true;
      this.client.state = CommandState.untilDot;
      this.client.transaction = transaction;
    }
    return true;
  }
}

export const SMTP_VERBS = numberVerbs('ehlo helo mail rcpt data rset vrfy expn help noop quit xcmd');

export const smtpReading: Reading = { create: (dialogue) => new SmtpReader(dialogue) };
