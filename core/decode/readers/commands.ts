import type { Verbs } from '../directory/verbs.ts';
import type { Reading, Request } from './dialogue.ts';
import { codeAt, LineReader, type Side } from './lines.ts';
import { isDigit, wordAt } from './text.ts';
import { verbsByWord } from './verbs.ts';

export const CommandState = { firstLine: 0, moreLines: 1, untilDot: 2, counted: 3 } as const;
const [DOT, HYPHEN] = [0x2e, 0x2d];

export const isDotLine = (bytes: Uint8Array, start: number, end: number): boolean =>
  end - start === 1 && bytes[start] === DOT;

/** Reading can resume at any of the protocol's commands. */
export function resumesAtOneOf(verbs: Verbs): Reading['resumesAt'] {
  const words = verbsByWord(verbs);
  return (bytes, start, end) => words.has(wordAt(bytes, start, end));
}

/** A protocol in which the server greets, and each line of the client's is a command with one reply. */
export abstract class CommandReader extends LineReader {
  /** The client's next line answers a challenge, so it is no command, whatever it looks like. */
  protected challenged = false;

  /** Hears of each command, and may make the client's message go on past its first line. */
  protected abstract command(request: Request, bytes: Uint8Array, start: number, end: number): void;

  protected override commandAt(bytes: Uint8Array, start: number, end: number): number {
    return this.challenged ? 0 : wordAt(bytes, start, end);
  }

  protected requestLine(bytes: Uint8Array, start: number, end: number): boolean {
    const { client } = this;
    const { request } = client;
    if (client.state === CommandState.untilDot) {
      if (isDotLine(bytes, start, end)) client.endMessage();
      return true;
    }
    if (request !== undefined) this.command(request, bytes, start, end);
    this.challenged = false;
    if (client.skip === 0) client.endMessage();
    return true;
  }

  protected skipped(side: Side): void {
    side.endMessage();
  }

  /** Ends the reply in hand. */
  protected reply(code: number, failed: boolean): void {
    const { request } = this.server;
    if (request !== undefined) this.dialogue.timer?.replied(request, code, failed);
    this.finish();
  }

  /** Ends the reply that accepts a switch to TLS. Returns false, so that turns take over. */
  protected startTls(code: number): boolean {
    this.reply(code, false);
    this.dialogue.handOver('tls');
    return false;
  }
}

/** SMTP and FTP, whose replies are numbered and may run over several lines. */
export abstract class NumberedReplyReader extends CommandReader {
  private code = 0;

  /** Takes a whole reply. Returns false to hand over to turns. */
  protected abstract replied(code: number, request: Request | undefined): boolean;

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
    return !isLast || this.replied(code, server.request);
  }
}
