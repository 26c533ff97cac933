import type { Oid } from '../mib/oid.ts';
import { Ring } from '../mib/ring.ts';
import { SECOND, type Cancel } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { DELTA, Variable, type Sample } from './variable.ts';

export type Crossing = 'rising' | 'falling';

/** The values of alarmStartupAlarm. The first two are also its bits. */
export const Startup = { rising: 1, falling: 2, either: 3 } as const;

const RECENT_SAMPLES = 360;

export interface ThresholdSettings {
  readonly variable: Oid;
  /** Seconds. */
  readonly interval: number;
  readonly sampleType: number;
  readonly startup: number;
  readonly rising: bigint;
  readonly falling: bigint;
}

/** What an alarm measured when it crossed a threshold. */
export interface Measurement {
  readonly settings: ThresholdSettings;
  readonly crossing: Crossing;
  readonly value: bigint;
}

/** Watches a variable against two thresholds, with RFC 2819's hysteresis. */
export class Threshold {
  /** Of the last whole interval. */
  value: Sample = 'unknown';
  lastCrossing: Crossing | undefined;
  /** When each crossing last happened, in ticks. */
  readonly crossedAt: Partial<Record<Crossing, number>> = {};
  /** For charts. The value is undefined where none could be had. */
  readonly recent = new Ring<{ readonly ticks: number; readonly value: number | undefined }>(RECENT_SAMPLES);
  /** The variable has been there at some time since the watch began. */
  wasFound: boolean;
  private compared: bigint | undefined;
  private readonly variable: Variable;

  constructor(
    private readonly context: GroupContext,
    readonly settings: ThresholdSettings,
  ) {
    this.variable = new Variable(context, settings.variable, settings.sampleType === DELTA);
    this.wasFound = this.variable.exists;
  }

  /** Calls back after every sample, with the crossing that it made, if any. */
  watch(onSample: (crossed: Measurement | undefined) => void): Cancel {
    const { clock } = this.context;
    // A saved row comes back before a file's collections are there, and its first interval starts with the file.
    const cancelStart = clock.whenStarted(() => this.variable.exists || this.sample(1));
    const cancelSamples = clock.every(this.settings.interval * SECOND, (skipped) => {
      const value = (this.value = this.sample(1 + skipped));
      this.recent.push({ ticks: clock.ticks, value: typeof value === 'string' ? undefined : Number(value) });
      if (typeof value === 'string') return onSample(undefined);
      const crossing = this.compare(value);
      if (crossing) this.crossedAt[crossing] = clock.ticks;
      onSample(crossing && { settings: this.settings, crossing, value });
    });
    return () => {
      cancelStart();
      cancelSamples();
    };
  }

  private sample(periods: number): Sample {
    const value = this.variable.sample(periods);
    this.wasFound ||= this.variable.exists;
    return value;
  }

  private compare(value: bigint): Crossing | undefined {
    const { rising, falling, startup } = this.settings;
    const before = this.compared;
    this.compared = value;
    const rose = value >= rising && (before === undefined ? (startup & Startup.rising) !== 0 : before < rising);
    const fell = value <= falling && (before === undefined ? (startup & Startup.falling) !== 0 : before > falling);
    if (rose && this.lastCrossing !== 'rising') return (this.lastCrossing = 'rising');
    if (fell && this.lastCrossing !== 'falling') return (this.lastCrossing = 'falling');
    return undefined;
  }
}
