import { FrameCopier } from '../../capture/frame-copier.ts';
import type { Packet } from '../../capture/packet.ts';
import type { Frame } from '../../decode/frame.ts';

/** The 32-bit words that precede each packet's octets. */
const Word = { captured: 0, original: 1, octets: 2, seconds: 3, nanoseconds: 4, id: 5, link: 6, flags: 7 } as const;
export const RECORD_OVERHEAD = 32;

/** What the MIB knows of a packet besides what a capture file does. */
interface PacketFacts {
  readonly id: number;
  readonly octets: number;
  readonly status: number;
}

const recordLength = (captured: number): number => RECORD_OVERHEAD + ((captured + 3) & ~3);

/** Packets in one byte array, each in one piece, numbered from 1 in the order added. */
export class CaptureRing {
  first = 1;
  count = 0;
  private words = new Uint32Array(0);
  private bytes = new Uint8Array(0);
  private view = new DataView(this.bytes.buffer);
  /** Where packet `n` starts, at `n` modulo the length, which is a power of two. */
  private starts = new Int32Array(1024);
  private end = 0;
  /** Where the packets ended when the ring last went back to its start. */
  private lapEnd = 0;
  private readonly copier = new FrameCopier();

  get last(): number {
    return this.first + this.count - 1;
  }

  get capacity(): number {
    return this.bytes.length;
  }

  /** Octets that the packets take, with their overhead. */
  get used(): number {
    if (this.count === 0) return 0;
    const oldest = this.startOf(this.first);
    return this.end - oldest + (oldest >= this.end ? this.lapEnd : 0);
  }

  /** Keeps the newest packets that fit. */
  resize(capacity: number): void {
    while (this.used > capacity) this.dropOldest();
    const { bytes, words, starts } = this;
    this.words = new Uint32Array(capacity >> 2);
    this.bytes = new Uint8Array(this.words.buffer);
    this.view = new DataView(this.words.buffer);
    this.end = 0;
    for (let number = this.first; number <= this.last; number++) {
      const start = this.startOf(number);
      const length = recordLength(words[start >> 2]);
      this.bytes.set(bytes.subarray(start, start + length), this.end);
      starts[number & (starts.length - 1)] = this.end;
      this.end += length;
    }
  }

  /** Whether a packet of `captured` octets can be added without dropping one. */
  hasRoomFor(captured: number): boolean {
    return this.placeFor(recordLength(captured)) >= 0;
  }

  /** Drops the oldest packets as needed. `captured` and the overhead must fit in the capacity. */
  add(frame: Pick<Frame, 'packet' | 'octets'>, captured: number, id: number, status: number): void {
    const length = recordLength(captured);
    let start = this.placeFor(length);
    for (; start < 0; start = this.placeFor(length)) this.dropOldest();
    if (this.count === this.starts.length) this.growIndex();
    this.starts[(this.first + this.count++) & (this.starts.length - 1)] = start;
    if (start === 0) this.lapEnd = this.end;
    this.end = start + length;

    const { words } = this;
    const { packet } = frame;
    const at = start >> 2;
    words[at + Word.captured] = captured;
    words[at + Word.original] = packet.originalLength;
    words[at + Word.octets] = frame.octets;
    const time = packet.statedTime ?? packet;
    words[at + Word.seconds] = time.seconds;
    words[at + Word.nanoseconds] = time.nanoseconds;
    words[at + Word.id] = id;
    words[at + Word.link] = (packet.interfaceId << 16) | packet.linkType;
    words[at + Word.flags] = (packet.fcsLength << 16) | (packet.errors << 8) | status;
    this.copier.copy(packet, captured, this.bytes, this.view, start + RECORD_OVERHEAD);
  }

  /** Points `packet` into the ring, so it holds only until the next one is added. */
  read(number: number, packet: Packet): boolean {
    if (!(number >= this.first && number <= this.last)) return false;
    const { words } = this;
    const start = this.startOf(number);
    const at = start >> 2;
    packet.bytes = this.bytes;
    packet.view = this.view;
    packet.start = start + RECORD_OVERHEAD;
    packet.capturedLength = words[at + Word.captured];
    packet.originalLength = words[at + Word.original];
    packet.seconds = words[at + Word.seconds];
    packet.nanoseconds = words[at + Word.nanoseconds];
    packet.linkType = words[at + Word.link] & 0xffff;
    packet.interfaceId = words[at + Word.link] >>> 16;
    packet.errors = (words[at + Word.flags] >> 8) & 0xff;
    packet.fcsLength = words[at + Word.flags] >>> 16;
    return true;
  }

  factsOf(number: number): PacketFacts {
    const { words } = this;
    const at = this.startOf(number) >> 2;
    return { id: words[at + Word.id], octets: words[at + Word.octets], status: words[at + Word.flags] & 0xff };
  }

  private startOf(number: number): number {
    return this.starts[number & (this.starts.length - 1)];
  }

  /** Where a record would go, or -1 if older ones are in the way. */
  private placeFor(length: number): number {
    if (this.count === 0) return length <= this.bytes.length ? 0 : -1;
    const oldest = this.startOf(this.first);
    if (oldest >= this.end) return this.end + length <= oldest ? this.end : -1;
    if (this.end + length <= this.bytes.length) return this.end;
    return length <= oldest ? 0 : -1;
  }

  private dropOldest(): void {
    this.first++;
    this.count--;
  }

  private growIndex(): void {
    const starts = new Int32Array(2 * this.starts.length);
    for (let number = this.first; number <= this.last; number++)
      starts[number & (starts.length - 1)] = this.startOf(number);
    this.starts = starts;
  }
}
