import { numberVerbs } from '../../decode/directory/verbs.ts';
import type { Reading } from '../../decode/readers/reader.ts';
import { wordOf } from '../../analysis/transactions/service.ts';
import type { Transaction } from '../../analysis/transactions/transaction.ts';
import { CommandReader, CommandState, isDotLine } from '../../analysis/transactions/tcp/commands.ts';
import type { Side } from '../../analysis/transactions/tcp/lines.ts';

const STLS = wordOf('STLS');
const RETR = wordOf('RETR');
const ALWAYS_LISTED = new Set([RETR, wordOf('TOP'), wordOf('CAPA')]);
/** These get a list only when they have no argument. */
const LISTED_WHEN_BARE = new Set(['LIST', 'UIDL', 'AUTH', 'LANG'].map(wordOf));
const [PLUS, MINUS] = [0x2b, 0x2d];

/** RFC 1939, with pipelining and STLS. */
export class Pop3Reader extends CommandReader {
  protected canStart(side: Side, octet: number): boolean {
    return side === this.client ? octet >= 0x20 : octet === PLUS || octet === MINUS;
  }

  protected command(transaction: Transaction, bytes: Uint8Array, start: number, end: number): void {
    while (end > start && bytes[end - 1] <= 0x20) end--;
    // From here on the command only says what shape the reply has.
    if (LISTED_WHEN_BARE.has(transaction.command) && end - start === 4) transaction.command = RETR;
  }

  protected responseLine(bytes: Uint8Array, start: number, end: number): boolean {
    const { server } = this;
    if (server.state === CommandState.untilDot) {
      if (isDotLine(bytes, start, end)) this.reply(0, false);
      return true;
    }
    const command = server.transaction?.command ?? 0;
    const failed = bytes[start] === MINUS;
    this.challenged = !failed && (end - start === 1 || bytes[start + 1] === 0x20);
    if (!failed && command === STLS) return this.startTls(0);
    if (!failed && !this.challenged && ALWAYS_LISTED.has(command)) server.state = CommandState.untilDot;
    else this.reply(0, failed);
    return true;
  }
}

export const POP3_VERBS = numberVerbs('user pass quit stat list retr dele noop rset apop top uidl capa');

export const pop3Reading: Reading = { create: (dialogue) => new Pop3Reader(dialogue) };
