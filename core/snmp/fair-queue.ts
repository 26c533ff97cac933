import { Turns } from './turns.ts';

/** How long requests may hold the event loop before frames and the window get their turn. */
const SLICE_MS = 4;
const MAX_REST_MS = 25;
const MAX_WAITING = 512;
const MAX_WAITING_PER_PORT = 128;

type Work = () => void;

export interface Sender {
  readonly address: string;
  readonly port: number;
}

/**
 * Runs work at once while there is time, and otherwise sender by sender in later slices. While there is a backlog, it
 * rests after each slice for as long as that took, so a flood gets half of the time at most.
 */
export class FairQueue {
  /** Addresses take turns, and so do the ports of each: a manager gains nothing over other hosts by using many. */
  private readonly waiting = new Turns<Work, Turns<Work, Work[]>>(() => new Turns(() => []));
  private size = 0;
  private spent = 0;
  private isYielding = false;

  /** When too much is waiting, the sender with the most loses its latest, so a flood can't shut others out. */
  submit({ address, port }: Sender, work: Work): void {
    const line = this.waiting.lineOf(address).lineOf(port);
    if (line.length >= MAX_WAITING_PER_PORT) return;
    line.push(work);
    if (this.size < MAX_WAITING) this.size++;
    else this.waiting.pop();
    this.drain();
  }

  clear(): void {
    this.waiting.clear();
    this.size = 0;
  }

  private drain(): void {
    while (this.size > 0 && this.spent < SLICE_MS) {
      const work = this.waiting.shift()!;
      this.size--;
      const started = performance.now();
      work();
      this.spent += performance.now() - started;
    }
    if (this.spent < SLICE_MS || this.isYielding) return;
    this.isYielding = true;
    setImmediate(() => {
      // One waiting request is a walk's next step, and no backlog.
      if (this.size <= 1) this.nextSlice();
      else setTimeout(() => this.nextSlice(), Math.min(this.spent, MAX_REST_MS));
    });
  }

  private nextSlice(): void {
    this.isYielding = false;
    this.spent = 0;
    this.drain();
  }
}
