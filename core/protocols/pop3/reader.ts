import { numberVerbs } from '../../decode/directory/verbs.ts';
import type { Reading, Request } from '../../decode/readers/dialogue.ts';
import { wordOf } from '../../decode/readers/text.ts';
import { CommandReader, CommandState, isDotLine, resumesAtOneOf } from '../../decode/readers/commands.ts';
import type { Side } from '../../decode/readers/lines.ts';

const STLS = wordOf('STLS');
const RETR = wordOf('RETR');
const ALWAYS_LISTED = new Set([RETR, wordOf('TOP'), wordOf('CAPA')]);
/** These get a list only when they have no argument. */
const LISTED_WHEN_BARE = new Set(['LIST', 'UIDL', 'AUTH', 'LANG'].map(wordOf));
const [PLUS, MINUS] = [0x2b, 0x2d];

/** RFC 1939, with pipelining and STLS. */
class Pop3Reader extends CommandReader {
  protected canStart(side: Side, octet: number): boolean {
    return side === this.client ? octet >= 0x20 : octet === PLUS || octet === MINUS;
  }

  protected command(request: Request, bytes: Uint8Array, start: number, end: number): void {
    while (end > start && bytes[end - 1] <= 0x20) end--;
    // From here on the command only says what shape the reply has.
    if (LISTED_WHEN_BARE.has(request.command) && end - start === 4) request.command = RETR;
  }

  protected responseLine(bytes: Uint8Array, start: number, end: number): boolean {
    const { server } = this;
    if (server.state === CommandState.untilDot) {
      if (isDotLine(bytes, start, end)) this.reply(0, false);
      return true;
    }
    const command = server.request?.command ?? 0;
    const failed = bytes[start] === MINUS;
    this.challenged = !failed && (end - start === 1 || bytes[start + 1] === 0x20);
    if (!failed && command === STLS) return this.startTls(0);
    if (!failed && !this.challenged && ALWAYS_LISTED.has(command)) server.state = CommandState.untilDot;
    else this.reply(0, failed);
    return true;
  }
}

export const POP3_VERBS = numberVerbs('user pass quit stat list retr dele noop rset apop top uidl capa');

export const pop3Reading: Reading = {
  create: (dialogue) => new Pop3Reader(dialogue),
  resumesAt: resumesAtOneOf(POP3_VERBS),
  serverGreets: true,
};
