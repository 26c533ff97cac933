import { Signal } from '../signal.ts';
import { MILLISECOND, SECOND, type Clock } from './clock.ts';

const BEAT_MS = 200;
/** The time of day may drift this far from the steady clock before it counts as having been set. */
const STEP = 2 * SECOND;
/** Without a beat for this long, the machine slept: some systems' steady clocks run on while they do. */
const SLEEP = 10 * SECOND;

/** Both in milliseconds. */
export interface HostTime {
  wall(): number;
  steady(): number;
}

const hostTime: HostTime = { wall: () => Date.now(), steady: () => performance.now() };

/** Keeps a clock at the host's time. Sleep, and a time of day set forward, pass as a gap; one set back moves the origin. */
export class LiveTime {
  /** Fires before the clock crosses the gap. */
  readonly jumped = new Signal<[from: number, to: number]>();
  /** Microseconds that have passed but are too few to have moved the clock. */
  private remainder = 0;
  private lastSteady: number;
  private readonly beat: NodeJS.Timeout;

  constructor(
    private readonly clock: Clock,
    private readonly host: HostTime = hostTime,
  ) {
    this.lastSteady = host.steady();
    clock.start(host.wall() * MILLISECOND);
    this.beat = setInterval(() => this.sync(), BEAT_MS).unref();
  }

  sync(): void {
    const { clock } = this;
    if (clock.firing) return;
    const steady = this.host.steady();
    let to = clock.now + this.remainder + (steady - this.lastSteady) * MILLISECOND;
    this.lastSteady = steady;
    const drift = this.host.wall() * MILLISECOND - (clock.origin + to);
    if (drift > STEP) to += drift;
    else if (drift < -STEP) clock.origin += Math.round(drift);
    if (drift > STEP || to - clock.now > SLEEP) this.jumped.emit(clock.now, to);
    this.remainder = to % 1;
    clock.advance(Math.floor(to));
  }

  stop(): void {
    clearInterval(this.beat);
  }
}
