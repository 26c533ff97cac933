import { numberVerbs } from '../../decode/directory/verbs.ts';
import type { Reading, Request } from '../../decode/readers/dialogue.ts';
import { wordOf } from '../../decode/readers/text.ts';
import { NumberedReplyReader, resumesAtOneOf } from '../../decode/readers/commands.ts';

const AUTH = wordOf('AUTH');
const Reply = { firstFinal: 200, startTls: 234, firstError: 400 } as const;
/** Seconds. The control connection is silent for as long as a transfer takes. */
const TRANSFER_TIMEOUT = 3600;

/** RFC 959's control connection. A command lasts until its final reply. */
class FtpReader extends NumberedReplyReader {
  protected command(): void {
    // Every FTP command is one line.
  }

  protected replied(code: number, request: Request | undefined): boolean {
    if (code === Reply.startTls && request?.command === AUTH) return this.startTls(code);
    if (code >= Reply.firstFinal) this.reply(code, code >= Reply.firstError);
    else {
      this.server.endMessage();
      if (request !== undefined) this.dialogue.timer?.wait(request, TRANSFER_TIMEOUT);
    }
    return true;
  }
}

export const FTP_VERBS = numberVerbs(
  'user pass acct cwd cdup smnt rein quit port pasv type stru mode retr stor stou appe allo rest rnfr rnto abor ' +
    'dele rmd mkd pwd list nlst site syst stat help noop auth adat pbsz prot ccc mic conf enc lang',
);

export const ftpReading: Reading = {
  create: (dialogue) => new FtpReader(dialogue),
  resumesAt: resumesAtOneOf(FTP_VERBS),
  serverGreets: true,
  awaitsTransfers: true,
};
