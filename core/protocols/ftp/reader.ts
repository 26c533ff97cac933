import { numberVerbs } from '../../decode/directory/verbs.ts';
import type { Reading } from '../../decode/readers/reader.ts';
import { wordOf } from '../../analysis/transactions/service.ts';
import type { Transaction } from '../../analysis/transactions/transaction.ts';
import { NumberedReplyReader } from '../../analysis/transactions/tcp/commands.ts';

const AUTH = wordOf('AUTH');
const Reply = { firstFinal: 200, startTls: 234, firstError: 400 } as const;
/** Seconds. The control connection is silent for as long as a transfer takes. */
const TRANSFER_TIMEOUT = 3600;

/** RFC 959's control connection. A command lasts until its final reply. */
export class FtpReader extends NumberedReplyReader {
  protected command(): void {
    // Every FTP command is one line.
  }

  protected replied(code: number, transaction: Transaction | undefined): boolean {
    if (code === Reply.startTls && transaction?.command === AUTH) return this.startTls(code);
    if (code >= Reply.firstFinal) this.reply(code, code >= Reply.firstError);
    else {
      this.server.endMessage();
      if (transaction !== undefined) this.dialogue.context.ledger.wait(transaction, TRANSFER_TIMEOUT);
    }
    return true;
  }
}

export const FTP_VERBS = numberVerbs(
  'user pass acct cwd cdup smnt rein quit port pasv type stru mode retr stor stou appe allo rest rnfr rnto abor ' +
    'dele rmd mkd pwd list nlst site syst stat help noop auth adat pbsz prot ccc mic conf enc lang',
);

export const ftpReading: Reading = { create: (dialogue) => new FtpReader(dialogue) };
