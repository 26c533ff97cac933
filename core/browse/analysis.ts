import { UserError } from '../base/errors.ts';
import { repeatInSlices } from '../base/time/slices.ts';
import type { Packet } from '../capture/packet.ts';
import { decode } from '../decode/decode.ts';
import type { Dissection } from '../decode/fields/field.ts';
import { Journal } from '../decode/fields/journal.ts';
import { Frame } from '../decode/frame.ts';
import { Pass } from '../protocols/pass/pass.ts';
import { isPlain } from '../protocols/pass/plain.ts';
import type { FrameStore } from './frame-store.ts';
import { type Instant, instantOf } from './instant.ts';
import { Marks } from './marks.ts';
import type { Shelf } from './shelf.ts';

/**
 * One pass over a store's frames, after which any of them can be shown with what the others say of it. Like a filter,
 * it goes on only while someone waits for it. A frame that it has not come to is shown by itself.
 */
export class Analysis {
  readonly marks = new Marks();
  /** Of the first frame that it saw. */
  start: Instant | undefined;
  /** Why it stopped early. */
  warning: string | undefined;
  private readonly frame = new Frame();
  private journal: Journal;
  private pass: Pass;
  private next = 1;

  /** Without a shelf, the notes stay in memory until their frames leave the store. */
  constructor(
    private readonly store: FrameStore,
    private readonly shelf?: Shelf,
  ) {
    this.journal = new Journal(shelf?.put);
    this.pass = new Pass([], this.journal);
  }

  /** From 0 to 1. */
  get progress(): number {
    const { first, last, progress } = this.store;
    if (this.next > last || this.warning) return progress;
    return (progress * Math.max(0, this.next - first)) / (last + 1 - first);
  }

  async catchUp(limitMs: number, upTo = Infinity): Promise<void> {
    this.journal.forgetBelow(this.store.first);
    this.marks.forgetBelow(this.store.first);
    try {
      await repeatInSlices(() => this.step(upTo), limitMs);
    } catch (error) {
      // A full temporary folder is no reason not to list packets.
      if (!(error instanceof UserError)) throw error;
      this.warning = `The analysis of TCP and of replies stopped: ${error.message}`;
    }
  }

  show(packet: Packet, number: number, withEquations = false): Dissection {
    return this.pass.show(packet, number, withEquations);
  }

  private step(upTo: number): boolean {
    const { store, frame } = this;
    if (this.warning || this.next > Math.min(store.last, upTo)) return false;
    if (this.next < store.first) {
      // What a buffer overwrote unseen would pass for losses on the wire.
      this.journal = new Journal(this.shelf?.put);
      this.pass = new Pass([], this.journal);
      [this.next, this.start] = [store.first, undefined];
    }
    this.next = store.scan(this.next, store.last, (packet, number) => {
      this.start ??= instantOf(packet);
      decode(packet, frame);
      this.marks.add(number, this.pass.feed(packet, number, isPlain(frame) ? frame : undefined));
    });
    if (store.isWhole && this.next > store.last) this.pass.finish();
    return true;
  }
}
