// The notes that a pass made on each frame, so that any frame can be shown later with what came before it.

/** A whole number, or octets. */
export type Note = number | Uint8Array;

/** What every frame notes is refilled in a typed array, which is several times faster to make and to write. */
export type Notes = Note[] | Float64Array;

/** Takes a full page, and returns how to get it back. It may put it in a file, to keep memory flat. */
export type Shelf = (page: Buffer) => () => Buffer;

const PAGE_FRAMES = 512;
/** In the low two bits of each item. */
const Kind = { positive: 0, negative: 1, octets: 2, mark: 3 } as const;
const Mark = { endOfNotes: 0, endOfFrame: 1 } as const;

/** The most octets that one number takes. */
const LONGEST_ITEM = 10;

/** Returns where the next item goes. */
function put(room: Buffer, at: number, kind: number, number: number): number {
  let octet = kind | ((number & 31) << 2);
  let rest = number < 2 ** 31 ? number >> 5 : Math.floor(number / 32);
  for (; rest >= 2 ** 31; rest = Math.floor(rest / 128)) {
    room[at++] = octet | 0x80;
    octet = rest & 0x7f;
  }
  for (let bits = rest | 0; bits > 0; bits >>= 7) {
    room[at++] = octet | 0x80;
    octet = bits & 0x7f;
  }
  room[at] = octet;
  return at + 1;
}

const putNumber = (room: Buffer, at: number, number: number): number =>
  put(room, at, number < 0 ? Kind.negative : Kind.positive, Math.abs(number));

/** Goes through one frame's items, and returns where the next frame's start. It adds its notes to `frame`, if given. */
function walk(page: Buffer, at: number, frame?: Note[][]): number {
  for (let notes = frame && ([] as Note[]); ;) {
    const kind = page[at] & 3;
    let number = (page[at] & 0x7f) >> 2;
    for (let scale = 32; page[at++] >= 0x80; scale *= 128) number += (page[at] & 0x7f) * scale;
    if (kind === Kind.octets) {
      notes?.push(page.subarray(at, at + number));
      at += number;
    } else if (kind !== Kind.mark) notes?.push(kind === Kind.negative ? -number : number);
    else if (number === Mark.endOfFrame) return at;
    else if (notes) notes = (frame?.push(notes), []);
  }
}

interface Page {
  readonly firstFrame: number;
  load?: () => Buffer;
  /** Each is a frame that answers one of these, times `PAGE_FRAMES`, and that one's place. */
  answers?: number[];
}

interface Opened {
  readonly page: Page;
  readonly bytes: Buffer;
  /** Where its frames start, as far as they have been sought. */
  readonly starts: number[];
  /** The first frame that was not in it yet. */
  readonly end: number;
}

export class Journal {
  private pages: Page[] = [];
  private room = Buffer.allocUnsafe(1 << 16);
  private length = 0;
  private next = 0;
  private pageEnd = 0;
  private opened: Opened | undefined;

  constructor(private readonly shelf: Shelf = (page) => () => page) {}

  /** After frames that were missed, the earlier ones are forgotten. */
  begin(frame: number): void {
    if (frame === this.next && frame < this.pageEnd) return;
    const last = this.pages.at(-1);
    if (frame !== this.next) this.pages = [];
    else if (last) last.load = this.shelf(Buffer.from(this.room.subarray(0, this.length)));
    this.pages.push({ firstFrame: frame });
    this.length = 0;
    this.next = frame;
    this.pageEnd = frame + PAGE_FRAMES;
  }

  write(notes: Notes): void {
    if (notes instanceof Float64Array) return this.writeNumbers(notes);
    let room = this.roomFor(LONGEST_ITEM * notes.length);
    let at = this.length;
    for (let i = 0; i < notes.length; i++) {
      const note = notes[i];
      if (typeof note === 'number') at = putNumber(room, at, note);
      else {
        room = this.roomFor(at - this.length + note.length + LONGEST_ITEM * notes.length);
        at = put(room, at, Kind.octets, note.length);
        room.set(note, at);
        at += note.length;
      }
    }
    this.length = put(room, at, Kind.mark, Mark.endOfNotes);
  }

  end(): void {
    this.length = put(this.roomFor(0), this.length, Kind.mark, Mark.endOfFrame);
    this.next++;
  }

  link(request: number, response: number): void {
    const page = this.pageOf(request);
    if (page) (page.answers ??= []).push(response * PAGE_FRAMES + request - page.firstFrame);
  }

  /** Nothing for a frame that the pass has not come to, or has forgotten. */
  read(frame: number): { notes: Note[][]; answer: number } | undefined {
    const page = frame < this.next ? this.pageOf(frame) : undefined;
    if (!page) return undefined;
    const place = frame - page.firstFrame;
    if (this.opened?.page !== page || frame >= this.opened.end) {
      const bytes = page.load?.() ?? Buffer.from(this.room.subarray(0, this.length));
      this.opened = { page, bytes, starts: [0], end: this.next };
    }
    const { bytes, starts } = this.opened;
    while (starts.length <= place) starts.push(walk(bytes, starts[starts.length - 1]));
    const notes: Note[][] = [];
    walk(bytes, starts[place], notes);
    const link = page.answers?.findLast((each) => each % PAGE_FRAMES === place) ?? 0;
    return { notes, answer: Math.floor(link / PAGE_FRAMES) };
  }

  /** For a buffer that wraps. */
  forgetBelow(frame: number): void {
    while (this.pages.length > 1 && this.pages[1].firstFrame <= frame) this.pages.shift();
  }

  private writeNumbers(numbers: Float64Array): void {
    const room = this.roomFor(LONGEST_ITEM * numbers.length);
    let at = this.length;
    for (let i = 0; i < numbers.length; i++) at = putNumber(room, at, numbers[i]);
    this.length = put(room, at, Kind.mark, Mark.endOfNotes);
  }

  private pageOf(frame: number): Page | undefined {
    return this.pages[Math.floor((frame - (this.pages.at(0)?.firstFrame ?? 0)) / PAGE_FRAMES)];
  }

  /** There is always room for a mark after these. */
  private roomFor(octets: number): Buffer {
    const needed = this.length + octets + 1;
    return needed <= this.room.length ? this.room : (this.room = Buffer.concat([this.room], 2 * needed));
  }
}
