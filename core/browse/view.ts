import { setTimeout } from 'node:timers/promises';
import type { Packet } from '../capture/packet.ts';
import { FrameSet } from './frame-set.ts';
import type { FrameStore, FrameVisitor } from './frame-store.ts';
import { repeatInSlices } from '../base/time/slices.ts';

const GROWING_MS = 10;
/** How long a call from the window may filter or search before it answers with what it has. */
export const PATIENCE_MS = 120;

export interface FrameFilter {
  /** Sees every frame once and in order, so it may remember connections. */
  (packet: Packet, number: number): boolean;
  /** For a filter that needs later frames, as for a connection's site: it sees all that the store has, first. */
  survey?: (packet: Packet, number: number) => void;
}

/**
 * The frames of a store that pass a display filter. Each has a position, from `start` up to `end`, which stays the
 * same while a buffer wraps. Filtering happens only while someone waits for it, so there is nothing to cancel.
 */
export class View {
  private readonly matches = new FrameSet();
  private readonly isFiltered: boolean;
  private nextToFilter = 1;
  private nextToSurvey = 1;

  constructor(
    readonly store: FrameStore,
    readonly equation = '',
    private filter?: FrameFilter,
  ) {
    this.isFiltered = filter !== undefined;
  }

  get start(): number {
    return this.positionOf(this.store.first);
  }

  get end(): number {
    return this.isFiltered ? this.matches.size : this.store.last;
  }

  /** From 0 to 1. */
  get progress(): number {
    const { first, last, progress } = this.store;
    if (!this.filter) return progress;
    const shareOf = (next: number): number => (next > last ? 1 : Math.max(0, next - first) / (last + 1 - first));
    const filtered = shareOf(this.nextToFilter);
    return progress * (this.filter.survey ? (shareOf(this.nextToSurvey) + filtered) / 2 : filtered);
  }

  /** The position of the first frame of the view whose number is at least this; `end` if there is none. */
  positionOf(number: number): number {
    const kept = Math.max(number, this.store.first);
    return this.isFiltered ? this.matches.rankOf(kept) : Math.min(kept - 1, this.end);
  }

  /** Of a frame that is in the store. */
  has(number: number): boolean {
    return !this.isFiltered || this.matches.has(number);
  }

  numberAt(position: number): number {
    return this.isFiltered ? this.matches.at(position) : position + 1;
  }

  /** Filters the frames that are new, for a limited time. */
  async catchUp(limitMs?: number): Promise<void> {
    const { store, filter, matches } = this;
    if (!filter) return;
    matches.forgetBelow(store.first);
    await repeatInSlices(() => {
      const unseen = Math.max(this.nextToSurvey, store.first);
      if (filter.survey && unseen <= store.last) {
        this.nextToSurvey = store.scan(unseen, store.last, filter.survey);
        return true;
      }
      if (filter.survey && store.progress < 1) return false;
      const from = Math.max(this.nextToFilter, store.first);
      if (from > store.last) return false;
      this.nextToFilter = store.scan(from, store.last, (packet, number) => {
        if (filter(packet, number)) matches.add(number);
      });
      return true;
    }, limitMs);
    // What it remembers of connections can be a hundred times the size of its result.
    if (store.isWhole && this.nextToFilter > store.last) this.filter = undefined;
  }

  /** Gives a file that is still being indexed a moment to get further. */
  async grow(): Promise<void> {
    if (this.store.progress < 1) await setTimeout(GROWING_MS);
    await this.catchUp(PATIENCE_MS);
  }

  /** Visits a short stretch of the positions from `from` up to `to`, and returns the position to go on from. */
  scan(from: number, to: number, visit: FrameVisitor): number {
    let position = Math.max(from, this.start);
    const end = Math.min(to, this.end);
    if (position >= end) return to;
    this.store.scan(this.numberAt(position), this.numberAt(end - 1), (packet, number) => {
      if (!this.has(number)) return;
      position++;
      visit(packet, number);
    });
    return position;
  }

  /** Visits all positions from `from` up to `to` in slices. */
  async each(from: number, to: number, visit: FrameVisitor): Promise<void> {
    let position = from;
    await repeatInSlices(() => (position = this.scan(position, to, visit)) < to);
  }
}
