import { roomFor } from '../../capture/packet.ts';
import type { Dialogue, Reader, Request } from './dialogue.ts';
import { CARRIAGE_RETURN, isDigit, LINE_FEED, lineEnd, wordAt } from './text.ts';

/** Of a line that is split over segments, this much is kept. */
export const LONGEST_LINE = 1024;

/** Where a reader is in one direction. */
export class Side {
  /** The protocol's own. */
  state = 0;
  inMessage = false;
  /** What the message in hand belongs to, if that is known and still open. */
  request: Request | undefined = undefined;
  /** Octets to pass over before the next line. */
  skip = 0;
  partial: Uint8Array | undefined = undefined;
  partialLength = 0;

  endMessage(): void {
    this.state = 0;
    this.inMessage = false;
    this.request = undefined;
  }
}

/** The three-digit number at `at`, or 0. */
export function codeAt(bytes: Uint8Array, at: number, end: number): number {
  if (end - at < 3 || !isDigit(bytes[at]) || !isDigit(bytes[at + 1]) || !isDigit(bytes[at + 2])) return 0;
  return (bytes[at] - 0x30) * 100 + (bytes[at + 1] - 0x30) * 10 + (bytes[at + 2] - 0x30);
}

export function decimalAt(bytes: Uint8Array, at: number, end: number): number {
  let value = 0;
  while (at < end && bytes[at] <= 0x20) at++;
  for (; at < end && isDigit(bytes[at]); at++) value = value * 10 + (bytes[at] - 0x30);
  return value;
}

/** A protocol made of lines of text, between which there may be counted octets. */
export abstract class LineReader implements Reader {
  protected readonly client = new Side();
  protected readonly server = new Side();

  constructor(protected readonly dialogue: Dialogue) {}

  /** Each gets a line without its line end, and returns false if the line makes no sense. */
  protected abstract requestLine(bytes: Uint8Array, start: number, end: number): boolean;
  protected abstract responseLine(bytes: Uint8Array, start: number, end: number): boolean;
  /** The side's counted octets have all passed. */
  protected abstract skipped(side: Side): void;
  /** Whether a message can start with this octet. */
  protected abstract canStart(side: Side, octet: number): boolean;

  read(fromClient: boolean, bytes: Uint8Array, start: number, end: number): boolean {
    const side = fromClient ? this.client : this.server;
    for (let at = start; at < end;) {
      if (side.skip > 0) {
        const octets = Math.min(side.skip, end - at);
        this.pass(side, octets);
        at += octets;
        continue;
      }
      if (!side.inMessage) {
        // Some clients and servers put an empty line between messages.
        if (bytes[at] === CARRIAGE_RETURN || bytes[at] === LINE_FEED) {
          at++;
          continue;
        }
        this.startMessage(side);
        if (!this.canStart(side, bytes[at])) {
          this.account(side, end - at);
          return false;
        }
      }
      const stop = lineEnd(bytes, at, end);
      this.account(side, Math.min(stop + 1, end) - at);
      if (stop === end || side.partialLength > 0) this.keep(side, bytes, at, stop);
      if (fromClient && side.state === 0) this.nameRequest(bytes, at, stop);
      if (stop === end) break;
      if (!(side.partialLength > 0 ? this.keptLine(side) : this.line(side, bytes, at, stop))) return false;
      at = stop + 1;
    }
    return true;
  }

  skip(fromClient: boolean, octets: number): boolean {
    const side = fromClient ? this.client : this.server;
    if (octets <= side.skip) {
      this.pass(side, octets);
      return true;
    }
    if (!side.inMessage) this.startMessage(side);
    this.account(side, octets);
    // A line that the snap length cut still names its command or status.
    if (side.partialLength > 0 && side.state === 0) this.keptLine(side);
    return false;
  }

  unread(fromClient: boolean): number {
    return (fromClient ? this.client : this.server).skip;
  }

  closed(): void {
    if (this.server.skip === Infinity) this.finish();
  }

  /** The `wordAt` of a request's first line, or 0 if that is no command. */
  protected commandAt(bytes: Uint8Array, start: number, end: number): number {
    return wordAt(bytes, start, end);
  }

  private nameRequest(bytes: Uint8Array, start: number, end: number): void {
    const { request, partial, partialLength } = this.client;
    if (request === undefined) return;
    const isKept = partial !== undefined && partialLength > 0;
    this.dialogue.name(request, isKept ? this.commandAt(partial, 0, partialLength) : this.commandAt(bytes, start, end));
  }

  private startMessage(side: Side): void {
    side.inMessage = true;
    side.request = side === this.client ? this.dialogue.begin() : this.dialogue.answerable;
  }

  /** Ends a response that only asks the client to go on. The server's time is what the final one takes. */
  protected awaitFinalResponse(): void {
    if (this.server.request !== undefined) this.dialogue.timer?.continues(this.server.request);
    this.server.endMessage();
  }

  /** Ends the response in hand, and its request. */
  protected finish(): void {
    const { request } = this.server;
    this.server.endMessage();
    if (request === undefined) return;
    // A server may answer before the request is complete.
    if (this.client.request === request) this.client.request = undefined;
    this.dialogue.finish(request);
  }

  private pass(side: Side, octets: number): void {
    this.account(side, octets);
    side.skip -= octets;
    if (side.skip === 0) this.skipped(side);
  }

  private account(side: Side, octets: number): void {
    if (side.request === undefined) return;
    if (side === this.client) this.dialogue.sent(side.request, octets);
    else this.dialogue.received(side.request, octets);
  }

  private keep(side: Side, bytes: Uint8Array, start: number, end: number): void {
    if (side.partial === undefined) this.dialogue.charge(LONGEST_LINE);
    const partial = (side.partial ??= roomFor(LONGEST_LINE));
    const stop = Math.min(end, start + LONGEST_LINE - side.partialLength);
    for (let at = start; at < stop; at++) partial[side.partialLength++] = bytes[at];
  }

  private keptLine(side: Side): boolean {
    const length = side.partialLength;
    side.partialLength = 0;
    return side.partial !== undefined && this.line(side, side.partial, 0, length);
  }

  private line(side: Side, bytes: Uint8Array, start: number, end: number): boolean {
    if (end > start && bytes[end - 1] === CARRIAGE_RETURN) end--;
    return side === this.client ? this.requestLine(bytes, start, end) : this.responseLine(bytes, start, end);
  }
}
