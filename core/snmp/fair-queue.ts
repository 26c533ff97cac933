/** How long requests may hold the event loop before frames and the window get their turn. */
const SLICE_MS = 4;
const MAX_REST_MS = 25;
const MAX_WAITING = 512;
const MAX_WAITING_PER_SENDER = 128;

/**
 * Runs work at once while there is time, and otherwise sender by sender in later slices. While there is a backlog, it
 * rests after each slice for as long as that took, so a flood gets half of the time at most.
 */
export class FairQueue {
  private readonly waiting = new Map<string, (() => void)[]>();
  private size = 0;
  private spent = 0;
  private isYielding = false;

  /** False if the work was dropped because too much is waiting. */
  submit(sender: string, work: () => void): boolean {
    const queue = this.waiting.get(sender) ?? [];
    if (this.size >= MAX_WAITING || queue.length >= MAX_WAITING_PER_SENDER) return false;
    queue.push(work);
    this.waiting.set(sender, queue);
    this.size++;
    this.drain();
    return true;
  }

  clear(): void {
    this.waiting.clear();
    this.size = 0;
  }

  private drain(): void {
    // A sender with more to do goes to the back of the map, where this loop meets it again.
    for (const [sender, queue] of this.waiting) {
      if (this.spent >= SLICE_MS) break;
      const work = queue.shift()!;
      this.size--;
      this.waiting.delete(sender);
      if (queue.length > 0) this.waiting.set(sender, queue);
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
    if (this.size > 0) this.drain();
  }
}
