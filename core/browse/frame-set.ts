import { firstWhere } from '../base/tables/search.ts';

const PAGE_FRAMES = 8192;

interface Page {
  readonly firstFrame: number;
  /** Members in earlier pages, forgotten ones included. */
  readonly before: number;
  readonly bits: Uint8Array;
}

const isSet = (bits: Uint8Array, at: number): boolean => (bits[at >> 3] & (1 << (at & 7))) !== 0;
const BITS_IN_OCTET = Uint8Array.from({ length: 256 }, (_, octet) => octet.toString(2).replaceAll('0', '').length);

/** The numbers of the frames that match a filter, at one bit a frame. A member's rank is how many came before it. */
export class FrameSet {
  /** Members ever added. */
  size = 0;
  private pages: Page[] = [];
  private newest: Page | undefined;

  /** Numbers must be added in ascending order. */
  add(number: number): void {
    if (!this.newest || number >= this.newest.firstFrame + PAGE_FRAMES) {
      this.newest = { firstFrame: number, before: this.size, bits: new Uint8Array(PAGE_FRAMES / 8) };
      this.pages.push(this.newest);
    }
    const at = number - this.newest.firstFrame;
    this.newest.bits[at >> 3] |= 1 << (at & 7);
    this.size++;
  }

  has(number: number): boolean {
    const page = this.pageOf(number);
    return page !== undefined && number < page.firstFrame + PAGE_FRAMES && isSet(page.bits, number - page.firstFrame);
  }

  /** The rank of the first member that is at least `number`; `size` if there is none. */
  rankOf(number: number): number {
    const page = this.pageOf(number);
    if (!page) return this.pages.at(0)?.before ?? this.size;
    const end = Math.min(number - page.firstFrame, PAGE_FRAMES);
    let rank = page.before;
    for (let octet = 0; octet < end >> 3; octet++) rank += BITS_IN_OCTET[page.bits[octet]];
    for (let at = end & ~7; at < end; at++) if (isSet(page.bits, at)) rank++;
    return rank;
  }

  /** The member of a rank below `size` that has not been forgotten. */
  at(rank: number): number {
    const { pages } = this;
    const { firstFrame, before, bits } = pages[firstWhere(pages.length, (i) => pages[i].before > rank) - 1];
    let [left, at] = [rank - before, 0];
    for (; BITS_IN_OCTET[bits[at >> 3]] <= left; at += 8) left -= BITS_IN_OCTET[bits[at >> 3]];
    while (!isSet(bits, at) || left-- > 0) at++;
    return firstFrame + at;
  }

  /** Frees what lies wholly below `number`. Ranks stay as they are. */
  forgetBelow(number: number): void {
    this.pages.splice(0, Math.max(0, this.placeOf(number)));
  }

  private pageOf(number: number): Page | undefined {
    return this.pages[this.placeOf(number)];
  }

  /** Of the last page that starts at or before the number, or -1. */
  private placeOf(number: number): number {
    return firstWhere(this.pages.length, (i) => this.pages[i].firstFrame > number) - 1;
  }
}
