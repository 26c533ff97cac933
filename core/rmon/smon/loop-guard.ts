import { fingerprint, OwnCopies, type Sent, type Sightings } from './own-copies.ts';

/** A frame that keeps coming is tried after this many laps, and then ever more rarely. */
const FIRST_TRIAL = 8;
const MAX_LAPS_BETWEEN_TRIALS = 512;
/** Frames that are read closer together are one lap, and a longer pause ends the run. */
const MIN_LAP_MS = 5;
const MAX_LAP_MS = 1500;
/** Covers the capture's batching, twice over. */
const MIN_WINDOW_MS = 150;
/** Each round's windows, in laps. They differ, so that no sender's rhythm fits them all. */
const ROUNDS = [1.5, 2, 2.6];
/** How long an interface counts as looped after the last new frame came back to it. */
const LOOPED_MS = 60_000;

/** Where a frame's copies go. */
export interface Outlet {
  /** Gives the number of copies that were sent. */
  send(frame: Uint8Array): number;
  withhold(frames: number): void;
}

/** While it lasts, a frame's repeats are counted instead of copied. */
interface Trial {
  readonly print: number;
  readonly sent: Sent;
  readonly frame: Uint8Array;
  readonly outlet: Outlet;
  readonly lapMs: number;
  held: number;
}

const after = (milliseconds: number, action: () => void): void => void setTimeout(action, milliseconds).unref();

/**
 * Keeps copies that the network brings back from being copied for ever.
 *
 * On another interface than the one that it came from, a frame with a copy's bytes is that copy. On the same one it may
 * be the sender's repeat, and nothing in it tells. So it is copied, and if it keeps coming it is put on trial: the
 * repeats are held back and let go in rounds. A sender carries on regardless, and loses nothing. An echo comes after each
 * release and then stops, and from then on each copy explains one frame on that interface.
 */
export class LoopGuard {
  private readonly ownCopies = new OwnCopies();
  /** These two are by ifIndex. One trial at a time leaves all other frames in their order. */
  private readonly trials = new Map<number, Trial>();
  private readonly loopedUntil = new Map<number, number>();

  /** `captured` is in milliseconds, on whatever clock the capture has. */
  pass(frame: Uint8Array, ifIndex: number, captured: number, outlet: Outlet): void {
    const now = performance.now();
    const print = fingerprint(frame);
    const trial = this.trials.get(ifIndex);
    const sent = trial?.print === print ? trial.sent : this.ownCopies.find(print, captured, now);
    const known = sent.seen.get(ifIndex);
    const here = known ?? this.firstSighting(sent, ifIndex, captured, now);
    if ((known || !here.isOrigin) && here.explained < sent.copies) {
      here.explained += 1;
      if (!here.isOrigin || this.isLooped(ifIndex, here, now)) return outlet.withhold(1);
    }
    if (trial?.sent === sent) {
      trial.held += 1;
    } else if (this.countLap(here, now) && !trial) {
      here.trialAt = here.laps + Math.min(FIRST_TRIAL * here.laps, MAX_LAPS_BETWEEN_TRIALS);
      const lapMs = Math.max(MIN_WINDOW_MS / ROUNDS[0], (now - here.firstLap) / here.laps);
      const started = { print, sent, frame: Uint8Array.from(frame), outlet, lapMs, held: 1 };
      this.trials.set(ifIndex, started);
      this.runRound(started, ifIndex, 0);
    } else {
      sent.copies += outlet.send(frame);
    }
  }

  /** What was found holds only for the rows that there were. */
  forgetLoops(): void {
    this.loopedUntil.clear();
  }

  private firstSighting(sent: Sent, ifIndex: number, captured: number, now: number): Sightings {
    // A frame that passes two captured interfaces is on both before any copy has left.
    const isOrigin = sent.copies === 0 || captured < sent.leftAfter;
    const here = { isOrigin, explained: 0, laps: 0, trialAt: FIRST_TRIAL, firstLap: now, lastLap: now };
    sent.seen.set(ifIndex, here);
    return here;
  }

  private isLooped(ifIndex: number, here: Sightings, now: number): boolean {
    if (now >= (this.loopedUntil.get(ifIndex) ?? -Infinity)) return false;
    // One frame's repeats prolong nothing, so a loop that has been mended is forgotten.
    if (here.explained === 1) this.loopedUntil.set(ifIndex, now + LOOPED_MS);
    return true;
  }

  /** True when the frame is due for a trial. */
  private countLap(here: Sightings, now: number): boolean {
    const pause = now - here.lastLap;
    if (pause < MIN_LAP_MS) return false;
    here.lastLap = now;
    if (pause <= MAX_LAP_MS) return ++here.laps >= here.trialAt;
    [here.laps, here.trialAt, here.firstLap] = [0, FIRST_TRIAL, now];
    return false;
  }

  /** Lets the held frames go, and compares what comes in the window after that with what comes in the next. */
  private runRound(trial: Trial, ifIndex: number, round: number): void {
    const released = this.release(trial);
    const window = trial.lapMs * ROUNDS[round];
    after(window, () => {
      const early = trial.held;
      after(window, () => {
        const cameBack = released > 0 && early - (trial.held - early) >= released / 2;
        if (cameBack && round + 1 < ROUNDS.length) return this.runRound(trial, ifIndex, round + 1);
        this.trials.delete(ifIndex);
        if (!cameBack) return void this.release(trial);
        trial.outlet.withhold(trial.held);
        this.loopedUntil.set(ifIndex, performance.now() + LOOPED_MS);
      });
    });
  }

  /** Gives the number of frames that left. */
  private release(trial: Trial): number {
    const { held, sent, outlet, frame } = trial;
    trial.held = 0;
    let released = 0;
    for (let i = 0; i < held; i++) {
      const copies = outlet.send(frame);
      sent.copies += copies;
      if (copies > 0) released += 1;
    }
    return released;
  }
}
