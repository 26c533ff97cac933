import { numberVerbs } from '../../decode/directory/verbs.ts';
import type { Reading, Request } from '../../decode/readers/dialogue.ts';
import { wordOf } from '../../decode/readers/text.ts';
import { CommandState, NumberedReplyReader, resumesAtOneOf } from '../../decode/readers/commands.ts';
import { decimalAt } from '../../decode/readers/lines.ts';

const [BDAT, STARTTLS, PRIVATE] = ['BDAT', 'STARTTLS', 'XCMD'].map(wordOf);
const LOWER_X = 0x78;
const Reply = { ready: 220, challenge: 334, sendMessage: 354, firstError: 400 } as const;

/** RFC 5321, with pipelining, chunking and STARTTLS. DATA lasts until the message is accepted. */
class SmtpReader extends NumberedReplyReader {
  protected override commandAt(bytes: Uint8Array, start: number, end: number): number {
    const word = super.commandAt(bytes, start, end);
    return word !== 0 && (bytes[start] | 0x20) === LOWER_X ? PRIVATE : word;
  }

  protected command(request: Request, bytes: Uint8Array, start: number, end: number): void {
    if (request.command !== BDAT) return;
    this.client.skip = Math.min(decimalAt(bytes, start + 'BDAT'.length, end), Number.MAX_SAFE_INTEGER);
    this.client.state = CommandState.counted;
  }

  protected replied(code: number, request: Request | undefined): boolean {
    if (code === Reply.ready && request?.command === STARTTLS) return this.startTls(code);
    if (code !== Reply.sendMessage) {
      this.challenged = code === Reply.challenge;
      this.reply(code, code >= Reply.firstError);
    } else if (this.client.inMessage) return false;
    else {
      this.awaitFinalResponse();
      this.client.inMessage = true;
      this.client.state = CommandState.untilDot;
      this.client.request = request;
    }
    return true;
  }
}

export const SMTP_VERBS = numberVerbs('ehlo helo mail rcpt data rset vrfy expn help noop quit xcmd');

export const smtpReading: Reading = {
  create: (dialogue) => new SmtpReader(dialogue),
  resumesAt: resumesAtOneOf(SMTP_VERBS),
  serverGreets: true,
  catchAll: 'xcmd',
};
