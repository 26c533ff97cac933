import type { Holder, Holdings } from '../stream/holdings.ts';
import type { Piece } from '../stream/segment.ts';

/** Follows a protocol's messages. Its methods return false when it has lost its place. */
export interface Reader {
  read(fromClient: boolean, bytes: Uint8Array, start: number, end: number): boolean;
  /** Octets that the capture does not have. */
  skip(fromClient: boolean, octets: number): boolean;
  /** How many of the next octets it will pass over unread. */
  unread(fromClient: boolean): number;
  /** The server has closed its side. */
  closed(): void;
}

/** How a protocol's requests and responses are found in a TCP stream. */
export interface Reading {
  readonly create: (dialogue: Dialogue) => Reader;
  /** Whether a reader can start at this data of the client's. */
  readonly resumesAt: (bytes: Uint8Array, start: number, end: number) => boolean;
  /** Takes the outcome from the start of a response whose request made the reader lose its place. */
  readonly peek?: (dialogue: Dialogue, request: Request, bytes: Uint8Array, start: number, end: number) => void;
  readonly onAnyPort?: boolean;
  readonly serverGreets?: boolean;
  /** A reply may wait for a transfer on another connection. */
  readonly awaitsTransfers?: boolean;
  /** A verb that stands for many commands, and so is not timed on its own. */
  readonly catchAll?: string;
}

export interface Request {
  /** What the reader must recall of the request to read its response. */
  command: number;
  next: this | undefined;
}

/** What readers tell only a dialogue that is timed. */
export interface Timer {
  /** In microseconds. */
  readonly now: number;
  backdate(request: Request, startedAt: number): void;
  /** The name that it asks for. */
  about(request: Request, bytes: Uint8Array, start: number, end: number): void;
  /** The path of a web page. Returns whether its host is needed too. */
  fetches(request: Request, bytes: Uint8Array, start: number, end: number): boolean;
  fetchesFrom(request: Request, host: string): void;
  replied(request: Request, code: number, failed: boolean): void;
  /** The response so far only asked the client to go on. */
  continues(request: Request): void;
  wait(request: Request, seconds: number): void;
}

/** What a reader reports to: a connection's requests that wait for a response, oldest first. */
export abstract class Dialogue<R extends Request = Request> implements Holder {
  /** Absent while the place in the stream is not known. */
  reader: Reader | undefined = undefined;
  first: R | undefined = undefined;
  protected waiting = 0;
  private last: R | undefined = undefined;
  private charged = false;

  constructor(private readonly holdings: Holdings) {}

  abstract get timer(): Timer | undefined;
  /** The request that a response now starting answers. */
  abstract get answerable(): R | undefined;
  /** Undefined if too many are open. */
  abstract begin(): R | undefined;
  /** By `wordAt`. It is called again as more of a split command comes. */
  abstract name(request: R, command: number): void;
  abstract sent(request: R, octets: number): void;
  abstract received(request: R, octets: number): void;
  abstract finish(request: R): void;
  /** What follows is encrypted, or another protocol's. */
  abstract handOver(to: 'tls' | 'tunnel'): void;
  /** Stops following the connection. */
  abstract abandon(): void;

  /** For a copy that the reader keeps. */
  charge(octets: number): void {
    this.charged = true;
    this.holdings.charge(this, octets);
  }

  protected dropReader(): void {
    this.reader = undefined;
    if (this.charged) this.holdings.release(this);
    this.charged = false;
  }

  protected read(reader: Reader, fromClient: boolean, { bytes, start, end, length }: Piece): void {
    const missing = length - (end - start);
    if (!reader.read(fromClient, bytes, start, end) || (missing > 0 && !reader.skip(fromClient, missing)))
      this.dropReader();
  }

  protected enqueue(request: R): void {
    if (this.last === undefined) this.first = request;
    else this.last.next = request;
    this.last = request;
    this.waiting++;
  }

  protected dequeue(request: R): void {
    let before: R | undefined;
    for (let other = this.first; other !== undefined && other !== request; other = other.next) before = other;
    const { next } = request;
    if (before !== undefined) before.next = next;
    else this.first = next;
    if (next === undefined) this.last = before;
    this.waiting--;
  }
}
