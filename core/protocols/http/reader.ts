import { numberVerbs } from '../../decode/directory/verbs.ts';
import type { Dialogue, Reading, Request } from '../../decode/readers/dialogue.ts';
import { LineReader, LONGEST_LINE, type Side } from '../../decode/readers/lines.ts';
import { isCapital, isDigit, SPACE } from '../../decode/readers/text.ts';
import {
  CONNECT,
  find,
  Framing,
  framingAfter,
  hasAt,
  hasNoBody,
  hasVersionAt,
  HEAD,
  HOST,
  httpStatusAt,
  QUESTION_MARK,
  SCHEME,
  SLASH,
  startsRequest,
  VERSION,
} from './message.ts';

const State = { startLine: 0, headers: 1, body: 2, chunkSize: 3, chunk: 4, chunkEnd: 5, trailers: 6 } as const;

/** Takes the outcome from the status line at `start`, if there is one. Returns the status, or 0. */
function readStatus(
  dialogue: Dialogue,
  request: Request | undefined,
  bytes: Uint8Array,
  start: number,
  end: number,
): number {
  const status = httpStatusAt(bytes, start, end);
  if (request !== undefined) dialogue.timer?.replied(request, status, status >= 500);
  return status;
}

function hexadecimalAt(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  let at = start;
  for (; at < end; at++) {
    const letter = (bytes[at] | 0x20) - 0x61;
    if (isDigit(bytes[at])) value = value * 16 + (bytes[at] - 0x30);
    else if (letter >>> 0 < 6) value = value * 16 + letter + 10;
    else break;
  }
  return at === start || value > Number.MAX_SAFE_INTEGER ? -1 : value;
}

/** HTTP/1.0 and 1.1, with RFC 9112's rules for where a message ends. */
class HttpReader extends LineReader {
  /** A body's length, or a `Framing`. */
  private requestFraming: number = Framing.none;
  private responseFraming: number = Framing.none;
  private status = 0;
  /** A filter needs to know the request's host. */
  private wantsHost = false;

  override read(fromClient: boolean, bytes: Uint8Array, start: number, end: number): boolean {
    const { skip, request } = this.server;
    // Some servers give no length, and go on to the next response all the same.
    if (!fromClient && skip === Infinity && request?.next !== undefined && httpStatusAt(bytes, start, end) !== 0) {
      this.server.skip = 0;
      this.finish();
    }
    return super.read(fromClient, bytes, start, end);
  }

  protected canStart(side: Side, octet: number): boolean {
    return side === this.client ? isCapital(octet) : octet === 0x48;
  }

  protected requestLine(bytes: Uint8Array, start: number, end: number): boolean {
    const side = this.client;
    if (side.state === State.startLine) return this.startRequest(bytes, start, end);
    if (side.state !== State.headers) return this.chunkLine(side, bytes, start, end);
    if (end > start) {
      this.requestFraming = framingAfter(this.requestFraming, bytes, start, end);
      if (this.wantsHost && hasAt(bytes, start, end, HOST)) this.checkHost(bytes, start + HOST.length, end);
    } else {
      this.checkHost(bytes, end, end);
      this.startBody(side, this.requestFraming === Framing.none ? 0 : this.requestFraming);
    }
    return true;
  }

  protected responseLine(bytes: Uint8Array, start: number, end: number): boolean {
    const side = this.server;
    if (side.state === State.startLine) {
      this.status = readStatus(this.dialogue, side.request, bytes, start, end);
      this.responseFraming = Framing.none;
      side.state = State.headers;
      return this.status !== 0;
    }
    if (side.state !== State.headers) return this.chunkLine(side, bytes, start, end);
    if (end > start) this.responseFraming = framingAfter(this.responseFraming, bytes, start, end);
    else return this.endResponseHeaders();
    return true;
  }

  protected skipped(side: Side): void {
    if (side.state === State.chunk) side.state = State.chunkEnd;
    else this.endMessage(side);
  }

  private startRequest(bytes: Uint8Array, start: number, end: number): boolean {
    const { request } = this.client;
    this.client.state = State.headers;
    this.requestFraming = Framing.none;
    this.wantsHost = false;
    const target = Math.min(find(bytes, start, end, SPACE) + 1, end);
    const past = find(bytes, target, end, SPACE);
    // A line that was cut, by the snap length or by its own length, has lost its version.
    const cut = past + VERSION.length >= end && (end - start >= LONGEST_LINE - 1 || startsRequest(bytes, start, end));
    if (!cut && !hasVersionAt(bytes, past + 1, end)) return false;
    const { timer } = this.dialogue;
    if (request === undefined || timer === undefined) return true;
    const host = hasAt(bytes, target, past, SCHEME) ? target + SCHEME.length : target;
    const path = host === target ? target : find(bytes, host, past, SLASH);
    this.wantsHost = timer.fetches(request, bytes, path, find(bytes, path, past, QUESTION_MARK));
    if (host !== target) this.checkHost(bytes, host, path);
    return true;
  }

  private checkHost(bytes: Uint8Array, start: number, end: number): void {
    const { request } = this.client;
    if (!this.wantsHost || request === undefined) return;
    this.wantsHost = false;
    this.dialogue.timer?.fetchesFrom(request, new TextDecoder('latin1').decode(bytes.subarray(start, end)));
  }

  private endResponseHeaders(): boolean {
    const { status, server } = this;
    const command = server.request?.command;
    if (status === 101 || (command === CONNECT && status >= 200 && status < 300)) {
      // What follows is a tunnel or another protocol, and no longer this application's.
      this.finish();
      this.dialogue.handOver('tunnel');
      return false;
    }
    if (status < 200) this.awaitFinalResponse();
    else if (command === HEAD || hasNoBody(status)) this.finish();
    else this.startBody(server, this.responseFraming === Framing.none ? Infinity : this.responseFraming);
    return true;
  }

  private startBody(side: Side, framing: number): void {
    if (framing === 0) return this.endMessage(side);
    side.state = framing === Framing.chunked ? State.chunkSize : State.body;
    side.skip = Math.max(0, framing);
  }

  private chunkLine(side: Side, bytes: Uint8Array, start: number, end: number): boolean {
    if (side.state === State.trailers) {
      if (end === start) this.endMessage(side);
      return true;
    }
    if (side.state === State.chunkEnd) {
      side.state = State.chunkSize;
      return end === start;
    }
    const size = hexadecimalAt(bytes, start, end);
    side.state = size === 0 ? State.trailers : State.chunk;
    side.skip = Math.max(0, size);
    return size >= 0;
  }

  private endMessage(side: Side): void {
    if (side === this.server) this.finish();
    else side.endMessage();
  }
}

export const HTTP_VERBS = numberVerbs('options get head post put delete trace connect');

export const httpReading: Reading = {
  create: (dialogue) => new HttpReader(dialogue),
  resumesAt: startsRequest,
  peek: readStatus,
  onAnyPort: true,
};
