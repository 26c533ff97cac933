import { UserError } from '../base/errors.ts';
import { repeatInSlices } from '../base/time/slices.ts';
import { Shelf } from './shelf.ts';
import { PATIENCE_MS } from './view.ts';

export const PAGE_OCTETS = 64 * 1024;
const PAGE_TURNS = 400;
/** The frame's number, the octets missing before it, its length, its side, and whether it goes on from the last. */
const HEADER_LENGTH = 18;

/** What one side said before the other spoke again, or one datagram. */
export interface Turn {
  readonly frame: number;
  readonly side: number;
  /** Octets before it that the capture lacks. */
  readonly missing: number;
  /** It is the rest of the last turn of the page before. */
  readonly continues: boolean;
  readonly data: Buffer;
}

/** An offset counts the data of all the page's turns. */
export interface Place {
  readonly page: number;
  readonly offset: number;
}

export type Hit =
  | ({ readonly state: 'found'; readonly length: number } & Place)
  /** Time ran out: ask again from here. */
  | ({ readonly state: 'searching' } & Place)
  | { readonly state: 'none' };

function decodePage(page: Buffer): Turn[] {
  const turns: Turn[] = [];
  for (let at = 0; at < page.length;) {
    const end = at + HEADER_LENGTH + page.readUInt32LE(at + 12);
    turns.push({
      frame: page.readUIntLE(at, 6),
      missing: page.readUIntLE(at + 6, 6),
      side: page[at + 16],
      continues: page[at + 17] === 1,
      data: page.subarray(at + HEADER_LENGTH, end),
    });
    at = end;
  }
  return turns;
}

/** Any amount of turns, in pages that a window can show. */
export class TranscriptPages {
  private readonly shelf = new Shelf();
  private readonly full: (() => Buffer)[] = [];
  private readonly room = Buffer.allocUnsafe(PAGE_OCTETS + PAGE_TURNS * HEADER_LENGTH);
  private length = 0;
  private turns = 0;
  private lastTurn = 0;
  private isClosed = false;

  get count(): number {
    return this.full.length + (this.length > 0 ? 1 : 0);
  }

  /** A turn that `continues` joins the one before. */
  add({ frame, side, missing, continues, data }: Turn): void {
    const { room } = this;
    let at = 0;
    do {
      const joins = continues || at > 0;
      const isFull = this.length - this.turns * HEADER_LENGTH === PAGE_OCTETS || (!joins && this.turns === PAGE_TURNS);
      if (isFull) {
        this.full.push(this.shelf.put(Buffer.from(room.subarray(0, this.length))));
        this.length = this.turns = 0;
      }
      if (!joins || this.turns === 0) {
        room.writeUIntLE(frame, (this.lastTurn = this.length), 6);
        room.writeUIntLE(joins ? 0 : missing, this.length + 6, 6);
        room.set([side, Number(joins)], this.length + 16);
        this.length += HEADER_LENGTH;
        this.turns++;
      }
      const copied = data.copy(room, this.length, at, at + PAGE_OCTETS + this.turns * HEADER_LENGTH - this.length);
      [at, this.length] = [at + copied, this.length + copied];
      room.writeUInt32LE(this.length - this.lastTurn - HEADER_LENGTH, this.lastTurn + 12);
    } while (at < data.length);
  }

  /** Valid until the next `add`. */
  turnsOf(page: number): Turn[] {
    if (this.isClosed) throw new UserError('Another conversation has been opened meanwhile. Try again.');
    if (page > this.full.length) return [];
    return decodePage(page < this.full.length ? this.full[page]() : this.room.subarray(0, this.length));
  }

  /** The nearest place at or after `from`, or at or before it, where one of these patterns starts within a turn. */
  async find(patterns: readonly RegExp[], from: Place, backwards: boolean): Promise<Hit> {
    let { page, offset } = backwards && from.page >= this.count ? { page: this.count - 1, offset: Infinity } : from;
    let hit: Hit = { state: 'none' };
    const step = (): boolean => {
      if (page < 0 || page >= this.count) return false;
      const hits = this.hitsIn(page, patterns);
      const found = backwards ? hits.findLast((one) => one.offset <= offset) : hits.find((one) => one.offset >= offset);
      if (found) hit = { state: 'found', page, ...found };
      [page, offset] = backwards ? [page - 1, PAGE_OCTETS] : [page + 1, 0];
      return !found;
    };
    const hasEnded = await repeatInSlices(step, PATIENCE_MS);
    return hasEnded || page < 0 ? hit : { state: 'searching', page, offset };
  }

  close(): void {
    if (!this.isClosed) this.shelf.close();
    this.isClosed = true;
  }

  private hitsIn(page: number, patterns: readonly RegExp[]): { offset: number; length: number }[] {
    const turns = this.turnsOf(page);
    const next = this.turnsOf(page + 1).at(0);
    let before = 0;
    return turns.flatMap(({ data }, at) => {
      const rest = at === turns.length - 1 && next?.continues ? next.data.toString('latin1') : '';
      const text = data.toString('latin1') + rest;
      const matches = patterns.flatMap((pattern) => [...text.matchAll(pattern)]);
      const start = before;
      before += data.length;
      return matches
        .filter(({ index }) => index < data.length)
        .map((match) => ({ offset: start + match.index, length: match[0].length }))
        .sort((a, b) => a.offset - b.offset);
    });
  }
}
