/** RFC 3551's payload types, by their clock rates. */
const STATIC_TYPES: readonly (readonly [rate: number, types: readonly number[]])[] = [
  [8000, [0, 3, 4, 5, 7, 8, 9, 12, 15, 18]],
  [11025, [16]],
  [16000, [6]],
  [22050, [17]],
  [44100, [10, 11]],
  [90000, [14, 25, 26, 28, 31, 32, 33, 34]],
];
const STATIC_RATES = new Map(STATIC_TYPES.flatMap(([rate, types]) => types.map((type) => [type, rate])));
const USUAL_RATES = [8000, 16000, 24000, 32000, 44100, 48000, 90000];
const COMFORT_NOISE = 13;
/** Microseconds of a stream from which the clock rate of a dynamic payload type is told. */
const RATE_SPAN = 1e6;
/** Microseconds of lateness that a receiver's buffer is taken to hide. */
const PLAYOUT_BUFFER = 60000;
/** A greater step in the sequence numbers is a restart, not loss (RFC 3550, A.1). */
const MAX_DROPOUT = 3000;

const nearestRate = (measured: number): number =>
  USUAL_RATES.reduce((best, rate) => (Math.abs(rate - measured) < Math.abs(best - measured) ? rate : best));

/** What a receiver of one RTP stream experiences. Times are in microseconds. */
export class Playout {
  /** RFC 3550's interarrival jitter. */
  jitter = 0;
  /** When the jitter was last reported. */
  reportedAt: number;
  packets = 1;
  lost = 0;
  /** When the packet with the highest number came. */
  highestAt: number;
  private expected = 1;
  private stalled = 0;
  private rate: number;

  /** `timestamp` and `arrival` are those of the last packet that was timed. */
  constructor(
    private payloadType: number,
    private highest: number,
    private timestamp: number,
    private arrival: number,
  ) {
    this.rate = STATIC_RATES.get(payloadType) ?? 0;
    this.reportedAt = this.highestAt = arrival;
  }

  get knowsJitter(): boolean {
    return this.rate !== 0;
  }

  add(payloadType: number, sequence: number, timestamp: number, now: number): void {
    const step = ((sequence - this.highest) << 16) >> 16;
    this.packets++;
    if (step <= 0 && step > -MAX_DROPOUT) {
      // Overtaken, but in time to be played.
      if (step < 0 && this.lost > 0 && now - this.highestAt < PLAYOUT_BUFFER) this.lost--;
      return;
    }
    const restarted = Math.abs(step) >= MAX_DROPOUT;
    this.expected += restarted ? 1 : step;
    this.lost += restarted ? 0 : step - 1;
    this.highest = sequence;
    this.highestAt = now;
    // Tones and comfort noise share the stream, but not its pace.
    if (payloadType === this.payloadType && !restarted) this.time(timestamp, now);
    else if (restarted || this.payloadType === COMFORT_NOISE || STATIC_RATES.has(payloadType)) {
      if (payloadType !== this.payloadType) this.rate = STATIC_RATES.get(payloadType) ?? 0;
      this.payloadType = payloadType;
      this.timestamp = timestamp;
      this.arrival = now;
    }
  }

  /** The share of lost packets and the share of `duration` that the buffer ran dry, in parts per million. */
  degradation(duration: number): number {
    return Math.round(Math.min(1, this.lost / this.expected + this.stalled / Math.max(duration, 1)) * 1e6);
  }

  private time(timestamp: number, now: number): void {
    const ticks = (timestamp - this.timestamp) | 0;
    const elapsed = now - this.arrival;
    if (this.rate === 0) {
      if (elapsed < RATE_SPAN) return;
      this.rate = nearestRate((ticks * 1e6) / elapsed);
    } else if (Math.abs(ticks) < this.rate * 60) {
      // A greater step is a sender that started its time stamps afresh.
      const lateness = elapsed - (ticks * 1e6) / this.rate;
      this.jitter += (Math.abs(lateness) - this.jitter) / 16;
      this.stalled += Math.max(0, Math.min(lateness, elapsed) - PLAYOUT_BUFFER);
    }
    this.timestamp = timestamp;
    this.arrival = now;
  }
}
