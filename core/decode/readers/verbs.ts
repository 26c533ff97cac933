import { CONNECT, NO_VERB, type Verbs } from '../directory/verbs.ts';
import type { Holdings } from '../stream/holdings.ts';
import { Mark, type Piece, type Segment } from '../stream/segment.ts';
import { Dialogue, type Reader, type Reading, type Request } from './dialogue.ts';
import { wordOf } from './text.ts';

/** Beyond this, the oldest request is taken to have had an answer that the capture lacks. */
const MAX_AWAITED = 32;

interface Command extends Request {
  verb: number;
}

const keyed = new Map<Verbs, Map<number, number>>();

/** Verbs by `wordAt`. Verb 0 is no command, but HTTP has a CONNECT of its own further on. */
export function verbsByWord(verbs: Verbs): ReadonlyMap<number, number> {
  let words = keyed.get(verbs);
  if (!words) keyed.set(verbs, (words = new Map(verbs.slice(1).map(([name, verb]) => [wordOf(name), verb]))));
  return words;
}

/** Takes the verbs of RFC 3395 from a TCP stream. A frame counts under the first message that it has octets of. */
export class VerbDialogue extends Dialogue<Command> {
  private requestVerb = CONNECT;
  private responseVerb = CONNECT;
  private touched: Command | undefined = undefined;
  private isOver = false;

  constructor(
    holdings: Holdings,
    private readonly reading: Reading,
    private readonly verbs: ReadonlyMap<number, number>,
    seesStart: boolean,
  ) {
    super(holdings);
    if (seesStart) this.reader = reading.create(this);
  }

  get timer(): undefined {
    return undefined;
  }

  get answerable(): Command | undefined {
    return this.first;
  }

  /** Reads what the segment made readable, and returns the verb that its own data counts under. */
  follow(segment: Segment, fromClient: boolean): number {
    let verb: number | undefined;
    for (let i = 0; i < segment.count && !this.isOver; i++) {
      const piece = segment.pieces[i];
      const isRequest = piece.isOwn === fromClient;
      if (this.reader === undefined && isRequest && this.reading.resumesAt(piece.bytes, piece.start, piece.end))
        this.reader = this.reading.create(this);
      const touched = this.reader && this.touchedBy(this.reader, isRequest, piece);
      if (piece.isOwn) verb ??= touched?.verb;
    }
    if (verb !== undefined || fromClient) return verb ?? this.requestVerb;
    return ((segment.marks & Mark.stalled) !== 0 ? this.first?.verb : undefined) ?? this.responseVerb;
  }

  unread(fromClient: boolean): number {
    return this.reader?.unread(fromClient) ?? Infinity;
  }

  begin(): Command {
    if (this.first !== undefined && this.waiting === MAX_AWAITED) this.dequeue(this.first);
    const request = { command: 0, next: undefined, verb: this.requestVerb };
    this.enqueue(request);
    return request;
  }

  name(request: Command, command: number): void {
    request.command = command;
    if (command !== 0) this.requestVerb = request.verb = this.verbs.get(command) ?? NO_VERB;
  }

  sent(request: Command): void {
    this.touched ??= request;
  }

  received(request: Command): void {
    this.touched ??= request;
    this.responseVerb = request.verb;
  }

  finish(request: Command): void {
    if (request === this.first) this.dequeue(request);
  }

  handOver(): void {
    this.isOver = true;
  }

  abandon(): void {
    this.dropReader();
  }

  /** Until a request is found again, both directions count under the latest. */
  protected override dropReader(): void {
    super.dropReader();
    while (this.first !== undefined) this.dequeue(this.first);
    this.responseVerb = this.requestVerb;
  }

  private touchedBy(reader: Reader, fromClient: boolean, piece: Piece): Command | undefined {
    this.touched = undefined;
    this.read(reader, fromClient, piece);
    return this.touched;
  }
}
