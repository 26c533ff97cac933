import { firstWhere } from '../base/tables/search.ts';
import { TcpMark } from '../protocols/pass/pass.ts';
import type { View } from './view.ts';

/** What the list marks, the gravest first, with the findings that each stands for. */
const FINDINGS = {
  reset: TcpMark.reset,
  missing: TcpMark.lostSegment,
  retransmitted: TcpMark.retransmission | TcpMark.fastRetransmission | TcpMark.spuriousRetransmission,
  fullWindow: TcpMark.windowFull | TcpMark.zeroWindow,
  outOfOrder: TcpMark.outOfOrder,
  duplicateAck: TcpMark.duplicateAck,
} as const;

export type Mark = keyof typeof FINDINGS;

const MARKS = Object.keys(FINDINGS) as Mark[];
const ANY = MARKS.reduce((all, mark) => all | FINDINGS[mark], 0);
/** The scroll bar shows one mark for each of this many stretches of the list. */
const STRETCHES = 200;
/** Marked frames that are looked at in one stretch. */
const ENOUGH = 64;
const FORGET_IN_STEPS_OF = 4096;

export const gravestOf = (findings: number): Mark | undefined =>
  findings & ANY ? MARKS.find((mark) => findings & FINDINGS[mark]) : undefined;

export interface MarkedPlace {
  readonly position: number;
  readonly number: number;
  readonly mark: Mark;
}

/** The marked frames of a store. */
export class Marks {
  /** Each is a frame's number and its mark's place in `MARKS`, in one number. */
  private readonly entries: number[] = [];

  /** Numbers must be added in ascending order. */
  add(number: number, findings: number): void {
    const mark = gravestOf(findings);
    if (mark) this.entries.push(number * MARKS.length + MARKS.indexOf(mark));
  }

  forgetBelow(number: number): void {
    const count = this.indexFrom(number);
    if (count > FORGET_IN_STEPS_OF) this.entries.splice(0, count);
  }

  /** One marked frame for each stretch of the view that has any. */
  along(view: View): MarkedPlace[] {
    const { start, end } = view;
    const step = Math.max(1, Math.ceil((end - start) / STRETCHES));
    const places: MarkedPlace[] = [];
    for (let from = start; from < end; from += step) {
      const place = this.gravestIn(view, from, Math.min(from + step, end));
      if (place) places.push(place);
    }
    return places;
  }

  private gravestIn(view: View, from: number, to: number): MarkedPlace | undefined {
    const { entries } = this;
    const last = view.numberAt(to - 1);
    let best: { number: number; rank: number } | undefined;
    for (let at = this.indexFrom(view.numberAt(from)), seen = 0; at < entries.length && seen < ENOUGH; at++) {
      const [number, rank] = [Math.floor(entries[at] / MARKS.length), entries[at] % MARKS.length];
      if (number > last) break;
      if (!view.has(number)) continue;
      seen++;
      if (!best || rank < best.rank) best = { number, rank };
    }
    return best && { position: view.positionOf(best.number), number: best.number, mark: MARKS[best.rank] };
  }

  private indexFrom(number: number): number {
    return firstWhere(this.entries.length, (at) => this.entries[at] >= number * MARKS.length);
  }
}
