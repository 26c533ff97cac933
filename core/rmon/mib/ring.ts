import { numbered, type Rows } from './rows.ts';

/** The latest samples of a series, numbered from 1 in the order taken. */
export class Ring<Sample> {
  private samples: Sample[] = [];
  /** How many of `samples`, from the front, have been dropped but not yet removed. */
  private dropped = 0;
  private taken = 0;

  constructor(private limit: number) {}

  get capacity(): number {
    return this.limit;
  }

  get size(): number {
    return this.samples.length - this.dropped;
  }

  /** The number of the newest sample. */
  get last(): number {
    return this.taken;
  }

  get rows(): Rows<Sample> {
    return numbered(this.taken - this.size + 1, this.taken, (number) => this.samples.at(number - this.taken - 1));
  }

  values(): Sample[] {
    return this.samples.slice(this.dropped);
  }

  push(sample: Sample): void {
    this.samples.push(sample);
    this.taken += 1;
    this.trim();
  }

  /** Numbers `count` samples without keeping them. Those before are older still, so they go too. */
  skip(count: number): void {
    if (count === 0) return;
    // Sample indexes are Integer32, and decades of one-second samples would pass that.
    this.taken = (this.taken + count) % 2 ** 30;
    this.samples = [];
    this.dropped = 0;
  }

  resize(capacity: number): void {
    this.limit = capacity;
    this.trim();
  }

  private trim(): void {
    this.dropped += Math.max(0, this.size - this.limit);
    if (this.dropped <= this.limit >> 2) return;
    this.samples = this.values();
    this.dropped = 0;
  }
}
