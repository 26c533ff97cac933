import { repeatInSlices } from '../base/time/slices.ts';
import { OutputFile } from '../capture/output-file.ts';
import { type Frame, IpProtocol } from '../decode/frame.ts';
import { Segment } from '../decode/stream/segment.ts';
import { Stream } from '../decode/stream/stream.ts';
import { followTcp, sequenceOf } from '../decode/stream/tcp.ts';
import { ConversationWalk } from './conversation-walk.ts';
import { ConversationEnds } from './conversation.ts';
import { octetsSpelled } from './find.ts';
import { type Hit, type Place, TranscriptPages, type Turn } from './transcript-pages.ts';
import type { View } from './view.ts';

/** A side's first segment may have been overtaken by a few of these. */
const OPENING_FRAMES = 64;
const READS_ALL = { unread: (): number => 0 };

interface TranscriptPage {
  readonly progress: number;
  /** Who sent the first frame, then the other end. */
  readonly ends: readonly string[];
  /** Octets from each end. */
  readonly sent: readonly number[];
  readonly pages: number;
  readonly page: number;
  /** Their data is in hex. */
  readonly turns: readonly (Omit<Turn, 'data'> & { readonly data: string })[];
}

const patternOf = (octets: Buffer, flags: string): RegExp =>
  new RegExp(octets.toString('hex').replace(/../g, '\\x$&'), flags);

/** All the payload of a view's TCP or UDP conversation, in order and without what was sent twice. */
export class Transcript {
  readonly walk: ConversationWalk;
  private readonly pages = new TranscriptPages();
  private readonly segment = new Segment();
  private readonly streams = [new Stream(), new Stream()];
  private readonly sent = [0, 0];
  private readonly lacking = [0, 0];
  private lastSide = -1;
  private isOpened = false;

  constructor(view: View) {
    this.walk = new ConversationWalk(view, (frame, side, number) => this.add(frame, side, number));
  }

  /** Gets a little further, and gives a page of what there is. */
  async read(wanted: number): Promise<TranscriptPage> {
    await this.advance();
    const { walk, pages, sent } = this;
    const page = Math.max(0, Math.min(wanted, pages.count - 1));
    const turns = pages.turnsOf(page).map((turn) => ({ ...turn, data: turn.data.toString('hex') }));
    return { progress: walk.progress, ends: walk.ends.names, sent, pages: pages.count, page, turns };
  }

  /** Text in any case, or octets such as `de ad`. */
  async find(text: string, from: Place, backwards: boolean): Promise<Hit> {
    await this.advance();
    const octets = octetsSpelled(text);
    const patterns = [patternOf(Buffer.from(text), 'gi'), ...(octets ? [patternOf(octets, 'g')] : [])];
    const last = Math.max(0, this.pages.count - 1);
    const hit = await this.pages.find(patterns, from, backwards);
    if (hit.state !== 'none' || backwards || this.walk.isDone) return hit;
    return { state: 'searching', ...(from.page >= last ? from : { page: last, offset: 0 }) };
  }

  /** Writes the octets as they were sent, by one side or by both. Returns how many. */
  async save(path: string, inputs: readonly string[], side?: number): Promise<number> {
    while (!this.walk.isDone) await this.advance();
    const file = new OutputFile(path);
    try {
      await file.open(inputs);
      let page = 0;
      await repeatInSlices(() => {
        const turns = this.pages.turnsOf(page).filter((turn) => side === undefined || turn.side === side);
        file.write(Buffer.concat(turns.map(({ data }) => data)));
        return ++page < this.pages.count;
      });
      await file.commit();
    } finally {
      await file.close();
    }
    return side === undefined ? this.sent[0] + this.sent[1] : this.sent[side];
  }

  close(): void {
    this.walk.isDone = true;
    this.pages.close();
  }

  private async advance(): Promise<void> {
    const { walk, segment } = this;
    if (walk.isDone || !(await this.open())) return;
    await walk.advance();
    if (!walk.isDone) return;
    this.streams.forEach((stream, side) => {
      segment.begin(0);
      stream.flush(segment);
      this.collect(side);
    });
  }

  /** Starts each stream at the lowest of its first sequence numbers. False while those frames are still sought. */
  private async open(): Promise<boolean> {
    const { view } = this.walk;
    if (!this.isOpened) await view.grow();
    if (this.isOpened) return true;
    if (view.progress < 1 && view.end - view.start < OPENING_FRAMES) return false;
    const ends = new ConversationEnds();
    for (let at = view.start, to = at + OPENING_FRAMES; at < Math.min(to, view.end);) {
      at = view.scan(at, to, (packet) => {
        const side = ends.sideOf(packet);
        if (side === undefined || ends.frame.ipProtocol !== IpProtocol.tcp || ends.frame.payloadLength === 0) return;
        const [stream, sequence] = [this.streams[side], sequenceOf(ends.frame)];
        if (!stream.started || ((sequence - stream.next) | 0) < 0) stream.startAt(sequence);
      });
    }
    return (this.isOpened = true);
  }

  private add(frame: Frame, side: number, number: number): void {
    const { segment, streams } = this;
    if (frame.ipProtocol === IpProtocol.tcp) {
      // Frame numbers stand in for times.
      segment.begin(number);
      followTcp(segment, frame, streams[side], streams[1 - side], READS_ALL);
      this.collect(side);
    } else if (frame.payloadLength > 0) {
      this.lastSide = -1;
      this.say(number, side, frame.packet.bytes.subarray(frame.payloadOffset, frame.payloadEnd), frame.payloadLength);
    }
  }

  private collect(sender: number): void {
    const { pieces, count } = this.segment;
    for (const { isOwn, bytes, start, end, length, time } of pieces.slice(0, count)) {
      this.say(time, isOwn ? sender : 1 - sender, bytes.subarray(start, end), length);
    }
  }

  /** Of `length` octets, the capture has `bytes`. */
  private say(frame: number, side: number, bytes: Uint8Array, length: number): void {
    const missing = this.lacking[side];
    this.lacking[side] = (bytes.length === 0 ? missing : 0) + length - bytes.length;
    if (bytes.length === 0) return;
    const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.pages.add({ frame, side, missing, continues: side === this.lastSide && missing === 0, data });
    this.sent[side] += data.length;
    this.lastSide = side;
  }
}
