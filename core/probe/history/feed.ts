import type { Unsubscribe } from '../../base/signal.ts';
import { MILLISECOND } from '../../base/time/clock.ts';
import { Curve } from '../../history/feed/curve.ts';
import { Responses } from '../../history/feed/responses.ts';
import { type Slice, Slicer, type SliceRow } from '../../history/feed/slices.ts';
import { Symptoms } from '../../history/feed/symptoms.ts';
import type { Row } from '../../history/tables.ts';
import { floorTo, MINUTE } from '../../history/time.ts';
import type { Measurement } from '../../rmon/apm/measurement.ts';
import { scopeOf } from '../../rmon/apm/scope.ts';
import type { DataSource } from '../../rmon/sources/data-source.ts';
import type { Probe } from '../probe.ts';
import { eventRow } from './event-row.ts';

const SECOND_MS = 1000;
/** A frame is here this soon after its time stamp. */
const FRAME_DELAY_MS = 300;
/** Frames of two interfaces are never this far apart, so an earlier time of day means that the clock was set back. */
const SET_BACK_MS = 3000;
/** A file does not say when its capture paused, so a longer silence is taken for that. */
const MAX_SILENCE_MS = 10 * MINUTE;
/** A filter can fire an event with every frame. */
const MAX_EVENTS_A_MINUTE = 1000;

/** What has been counted since the last cut. All of it lies in one minute, but for silent spans, events and symptoms. */
export interface Cut {
  readonly slices: readonly Slice[];
  readonly sums: readonly SliceRow[];
  readonly responses: readonly Iterable<Row<'responses'>>[];
  readonly traffic: readonly Row<'traffic'>[];
  readonly captured: readonly Row<'captured'>[];
  readonly events: readonly Row<'events'>[];
  readonly symptoms: readonly Row<'symptoms'>[];
}

/** Follows one probe from now until its next reset, by the time stamps of its frames. */
export class Feed {
  /** The start of the second that frames count in. NaN until a file's first frame. */
  private second: number;
  private framesAtTick = 0;
  private events: Row<'events'>[] = [];
  private eventsThisMinute = 0;
  private readonly symptoms = new Symptoms();
  private readonly slicer: Slicer;
  private readonly measurement: Measurement;
  private readonly followed: { curve: Curve; responses: Responses }[] = [];
  private readonly stops: Unsubscribe[];

  constructor(
    private readonly probe: Probe,
    private readonly onMinute: (cut: Cut) => void,
  ) {
    const { sources, groups, clock } = probe;
    this.second = floorTo(sources.liveTime ? Date.now() : clock.started ? clock.wallTime() : NaN, SECOND_MS);
    this.slicer = new Slicer(groups.connections, () => this.minute);
    this.measurement = groups.applications.measurement;
    for (const source of sources.captured()) this.follow(source);
    sources.nextSecond = clock.started ? this.second / SECOND_MS + 1 : -Infinity;
    this.stops = [
      this.slicer.stop,
      sources.monitoring.listen((source) => this.follow(source)),
      sources.secondBegins.listen((second) => this.moveTo(second * SECOND_MS)),
      groups.problems.noted.listen(this.symptoms.add),
      groups.events.logged.listen((event, entry) => {
        if (++this.eventsThisMinute <= MAX_EVENTS_A_MINUTE) this.events.push(eventRow(probe, event, entry));
      }),
    ];
  }

  get minute(): number {
    return floorTo(this.second, MINUTE);
  }

  /** Lets a live capture's time pass where no frame does. */
  tick(): void {
    const now = Date.now();
    const frames = this.followed.reduce((sum, { curve }) => sum + curve.source.totals.total('packets'), 0);
    const settled = floorTo(now - FRAME_DELAY_MS, SECOND_MS);
    // While frames come, more of the same second may be waiting behind them.
    if (now < this.second - SET_BACK_MS || (frames === this.framesAtTick && settled > this.second))
      this.moveTo(settled);
    this.framesAtTick = frames;
  }

  /** Takes what has been counted so far, also in the middle of a minute. */
  cut(): Cut {
    this.bookSecond();
    const { minute, events, followed } = this;
    const { slices, sums } = this.slicer.cut();
    const curves = followed.map(({ curve }) => curve.take());
    this.events = [];
    this.probe.groups.problems.scene.settle();
    const other = { minute, start: minute, end: minute, application: 'other', minutesSincePrevious: 0 };
    return {
      slices,
      sums: Array.from(sums, ([ifIndex, sum]) => ({
        ...sum,
        ...other,
        source: this.probe.sources.get(ifIndex)?.link.name,
      })),
      responses: followed.map(({ curve, responses }) => responses.take(minute, curve.source.link.name)),
      traffic: curves.flatMap(({ traffic }) => traffic),
      captured: curves.flatMap(({ captured }) => captured),
      events,
      symptoms: this.symptoms.take(),
    };
  }

  stop(): void {
    for (const stop of this.stops) stop();
    this.probe.sources.nextSecond = Infinity;
    const own = new Set<unknown>(this.followed.map(({ responses }) => responses));
    this.measurement.aggregators = this.measurement.aggregators.filter((aggregator) => !own.has(aggregator));
  }

  private follow(source: DataSource): void {
    if (source.kind === 'vlan' || this.followed.some(({ curve }) => curve.source === source)) return;
    const responses = new Responses(scopeOf(source));
    this.followed.push({ curve: new Curve(source), responses });
    this.measurement.aggregators = [...this.measurement.aggregators, responses];
  }

  private moveTo(second: number): void {
    const { sources } = this.probe;
    // After sleep, this is what notes the gap.
    sources.now();
    sources.nextSecond = second / SECOND_MS + 1;
    const silence = this.second + SECOND_MS;
    this.bookSecond();
    for (const { curve } of this.followed)
      if (silence < second && this.wasCaptured(curve.source, silence, second)) curve.cover(silence, second);
    const cut = floorTo(second, MINUTE) === this.minute || Number.isNaN(this.second) ? undefined : this.cut();
    this.second = second;
    if (!cut) return;
    this.eventsThisMinute = 0;
    this.onMinute(cut);
  }

  private bookSecond(): void {
    const { second } = this;
    for (const { curve } of this.followed)
      if (curve.book(second) || this.wasCaptured(curve.source, second, second + SECOND_MS))
        curve.cover(second, second + SECOND_MS);
  }

  private wasCaptured(source: DataSource, from: number, to: number): boolean {
    const { origin } = this.probe.clock;
    return (
      to - from <= MAX_SILENCE_MS && !source.wasInterrupted(from * MILLISECOND - origin, to * MILLISECOND - origin)
    );
  }
}
