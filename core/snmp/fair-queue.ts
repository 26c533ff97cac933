import { type Key, Turns } from './turns.ts';

/** How long requests may hold the event loop before frames and the window get their turn. */
const SLICE_MS = 4;
const MAX_REST_MS = 25;
const MAX_WAITING = 512;
const MAX_WAITING_PER_PORT = 128;

type Work = () => void;

export interface Sender {
  readonly address: string;
  readonly port: number;
  /** Undefined for a stranger. It is asked only of a request that has to wait. */
  credential(): Key | undefined;
}

/**
 * Runs work at once while there is time, and otherwise sender by sender in later slices. While there is a backlog, it
 * rests after each slice for as long as that took, so a flood gets half of the time at most.
 */
export class FairQueue {
  /** Credentials take turns, then the addresses of each, then their ports: using many gains nothing over others. */
  private known = new Turns<Work>();
  /** They are served only while nobody else waits. */
  private strangers: Work[] = [];
  private spent = 0;
  private isYielding = false;

  /** When too much is waiting, the sender with the most loses its latest, so a flood can't shut others out. */
  submit(sender: Sender, work: Work): void {
    if (this.size === 0 && this.spent < SLICE_MS) this.run(work);
    else this.hold(sender, work);
    this.drain();
  }

  clear(): void {
    this.known = new Turns();
    this.strangers = [];
  }

  get size(): number {
    return this.known.length + this.strangers.length;
  }

  private hold({ address, port, credential }: Sender, work: Work): void {
    const proven = credential();
    if (proven === undefined) {
      if (this.strangers.length < MAX_WAITING) this.strangers.push(work);
    } else if (this.known.lengthOf([proven, address, port]) < MAX_WAITING_PER_PORT) {
      this.known.push([proven, address, port], work);
      if (this.known.length > MAX_WAITING) this.known.pop();
    }
  }

  private run(work: Work): void {
    const started = performance.now();
    work();
    this.spent += performance.now() - started;
  }

  private drain(): void {
    while (this.size > 0 && this.spent < SLICE_MS) this.run(this.known.shift() ?? this.strangers.shift()!);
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
