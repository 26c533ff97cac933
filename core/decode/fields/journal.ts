// The notes that a pass made on each frame, so that any frame can be shown later with what came before it.

/** A whole number, or octets. */
export type Note = number | Uint8Array;

/** Takes a full page, and returns how to get it back. It may put it in a file, to keep memory flat. */
export type Shelf = (page: Buffer) => () => Buffer;

const PAGE_FRAMES = 512;
/** In the low two bits of each item. */
const Kind = { positive: 0, negative: 1, octets: 2, mark: 3 } as const;
const Mark = { endOfNotes: 0, endOfFrame: 1 } as const;

function decode(page: Buffer): Note[][][] {
  const frames: Note[][][] = [];
  let frame: Note[][] = [];
  let notes: Note[] = [];
  for (let at = 0; at < page.length;) {
    const kind = page[at] & 3;
    let number = (page[at] & 0x7f) >> 2;
    for (let scale = 32; page[at++] >= 0x80; scale *= 128) number += (page[at] & 0x7f) * scale;
    if (kind === Kind.octets) notes.push(page.subarray(at, (at += number)));
    else if (kind !== Kind.mark) notes.push(kind === Kind.negative ? -number : number);
    else if (number === Mark.endOfNotes) notes = (frame.push(notes), []);
    else frame = (frames.push(frame), []);
  }
  return frames;
}

interface Page {
  readonly firstFrame: number;
  load?: () => Buffer;
  /** For each frame, the one that answers it. */
  answers?: Uint32Array;
}

export class Journal {
  private pages: Page[] = [];
  private room = Buffer.allocUnsafe(1 << 16);
  private length = 0;
  private next = 0;
  private opened: { readonly page: Page; readonly frames: Note[][][] } | undefined;

  constructor(private readonly shelf: Shelf = (page) => () => page) {}

  /** After frames that were missed, the earlier ones are forgotten. */
  begin(frame: number): void {
    const last = this.pages.at(-1);
    if (frame !== this.next) this.pages = [];
    else if (last && frame < last.firstFrame + PAGE_FRAMES) return;
    else if (last) last.load = this.shelf(Buffer.from(this.room.subarray(0, this.length)));
    this.pages.push({ firstFrame: frame });
    this.length = 0;
    this.next = frame;
  }

  write(notes: readonly Note[]): void {
    for (const note of notes) {
      if (typeof note === 'number') this.put(note < 0 ? Kind.negative : Kind.positive, Math.abs(note));
      else {
        this.put(Kind.octets, note.length, note.length);
        this.room.set(note, this.length);
        this.length += note.length;
      }
    }
    this.put(Kind.mark, Mark.endOfNotes);
  }

  end(): void {
    this.put(Kind.mark, Mark.endOfFrame);
    this.next++;
  }

  link(request: number, response: number): void {
    const page = this.pageOf(request);
    if (page) (page.answers ??= new Uint32Array(PAGE_FRAMES))[request - page.firstFrame] = response;
  }

  /** Nothing for a frame that the pass has not come to, or has forgotten. */
  read(frame: number): { notes: Note[][]; answer: number } | undefined {
    const page = frame < this.next ? this.pageOf(frame) : undefined;
    if (!page) return undefined;
    const place = frame - page.firstFrame;
    if (this.opened?.page !== page || place >= this.opened.frames.length) {
      this.opened = { page, frames: decode(page.load?.() ?? Buffer.from(this.room.subarray(0, this.length))) };
    }
    return { notes: this.opened.frames[place], answer: page.answers?.[place] ?? 0 };
  }

  /** For a buffer that wraps. */
  forgetBelow(frame: number): void {
    while (this.pages.length > 1 && this.pages[1].firstFrame <= frame) this.pages.shift();
  }

  private pageOf(frame: number): Page | undefined {
    return this.pages[Math.floor((frame - (this.pages.at(0)?.firstFrame ?? 0)) / PAGE_FRAMES)];
  }

  private put(kind: number, number: number, following = 0): void {
    if (this.length + following + 16 > this.room.length) {
      this.room = Buffer.concat([this.room], 2 * (this.length + following + 16));
    }
    const { room } = this;
    let rest = Math.floor(number / 32);
    let octet = kind | ((number & 31) << 2);
    for (; rest > 0; rest = Math.floor(rest / 128)) {
      room[this.length++] = octet | 0x80;
      octet = rest & 0x7f;
    }
    room[this.length++] = octet;
  }
}
