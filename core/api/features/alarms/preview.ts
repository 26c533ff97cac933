// What an alarm would see, before there is one.
import type { z } from 'zod';
import { unitOf } from '../../../rmon/patterns/measurement.ts';
import { compareOids, formatOid, type Oid } from '../../../rmon/mib/oid.ts';
import { Ring } from '../../../rmon/mib/ring.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import { savedRows } from '../../../probe/saved-rows.ts';
import { Session } from '../../../probe/session.ts';
import { StateStore } from '../../../probe/state/store.ts';
import type { Measure, Unit } from '../../../base/text/samples.ts';
import { SECOND, TICK } from '../../../base/time/clock.ts';
import { Meter } from '../../../rmon/meters/meter.ts';
import type { Watched } from '../../../rmon/meters/watched.ts';
import { alarmRows } from './alarm-rows.ts';
import { pointsOf, type Point } from './list.ts';
import { checkMeter, linkVariable } from './meters.ts';
import { measureOf, type watching } from './plain.ts';
import { parseVariable, type sampling } from './variables.ts';

const MOST_SAMPLES = 1000;

type Request = z.output<z.ZodObject<typeof sampling>>;

interface Preview {
  readonly unit: Unit;
  readonly points: readonly Point[];
  /** A file is still being read for it. */
  readonly reading: boolean;
}

/** Readings of one variable. Counters are read whole, so none wraps. */
class Sampler {
  private readonly samples = new Ring<{ time: number; value: number | undefined }>(MOST_SAMPLES);
  private latest = -1;

  constructor(
    private readonly probe: Probe,
    private readonly read: () => number | undefined,
  ) {}

  take(): void {
    const { clock } = this.probe;
    const value = this.read();
    if (!clock.started || clock.now <= this.latest) return;
    this.latest = clock.now;
    this.samples.push({ time: clock.now, value });
  }

  /** A change is that over the interval before each sample, scaled up while there is less than an interval to go by. */
  points({ interval, isDelta }: Measure): Point[] {
    const samples = this.samples.values();
    const span = interval * SECOND;
    let from = 0;
    return samples.flatMap(({ time, value }, position): Point | [] => {
      const x = this.probe.clock.wallTime(time / TICK);
      if (!isDelta) return { x, y: value ?? null };
      if (position === 0) return [];
      while (from < position - 1 && samples[from].time < time - span) from++;
      const start = samples[from];
      if (value === undefined || start.value === undefined) return { x, y: null };
      return { x, y: Math.round(((value - start.value) * span) / (time - start.time)) };
    });
  }
}

/** Something to sample, in the session's probe or in a copy of it. */
interface Target {
  readonly key: string;
  attach(probe: Probe): { read(): number | undefined; stop?(): void };
}

interface Trial {
  readonly key: string;
  readonly sampler: Sampler;
  readonly copy?: Session;
  readonly stop?: () => void;
}

const trials = new WeakMap<Session, Trial>();

function variableTarget({ registry }: Probe, variable: Oid): Target {
  const served = registry.objectAt(variable);
  const index = variable.slice(served?.object.oid.length);
  const ifIndex = served?.rows.ifIndexOf?.(index);
  return {
    key: formatOid(variable),
    attach(probe) {
      const stop = probe.sources.monitoring.listen(
        (source) => source.ifIndex === ifIndex && probe.addDefaultCollections(source),
      );
      function read(): number | undefined {
        const reading = served && probe.registry.read(served.object, index);
        return reading === undefined ? undefined : Number(reading);
      }
      return { read, stop };
    },
  };
}

function meterTarget({ metric, subject, source: ifIndex }: Watched, seconds: number): Target {
  return {
    key: JSON.stringify([metric, subject, ifIndex, seconds]),
    attach({ sources, groups, registry }) {
      let meter: Meter | undefined;
      function start(): void {
        const source = sources.get(ifIndex);
        if (source?.monitored) meter ??= new Meter(groups.meters.inputs, source, subject, seconds);
      }
      start();
      const stopWaiting = sources.monitoring.listen(start);
      return {
        read() {
          registry.refreshing.emit();
          return meter?.read(metric) ?? 0;
        },
        stop() {
          stopWaiting();
          meter?.stop();
        },
      };
    },
  };
}

/** Reads the file into a probe of its own, which saves nothing and sends nothing. */
function readCopy(
  session: Session,
  { store, workspace }: Application,
  target: Target,
  interval: number,
): Omit<Trial, 'key'> {
  const { sources } = session.probe;
  const memory = StateStore.inMemory();
  savedRows(memory, 'rows').set(savedRows(store, workspace.canClose(session) ? 'fileRows' : 'rows').get());
  const copy = new Session('preview', 'file', session.name, session.paths, {
    store: memory,
    strictFrames: sources.strictFrames,
    decapsulate: sources.decapsulates,
  });
  let attached: ReturnType<Target['attach']> | undefined;
  const sampler = new Sampler(copy.probe, () => attached?.read());
  copy.read((probe) => {
    attached = target.attach(probe);
    probe.clock.whenStarted(() => sampler.take());
    probe.clock.every(interval * SECOND, () => sampler.take());
  });
  copy.ended.listen(() => copy.close());
  return { sampler, copy, stop: () => copy.close() };
}

function readLive(probe: Probe, target: Target): Omit<Trial, 'key'> {
  const { read, stop } = target.attach(probe);
  return { sampler: new Sampler(probe, read), stop };
}

export function endPreview(session: Session): void {
  trials.get(session)?.stop?.();
  trials.delete(session);
}

/** A live target is read at each call, so its chart grows while the page keeps asking. */
function tryOut(session: Session, application: Application, target: Target, measure: Measure): Preview {
  const isFile = session.canReread;
  const key = `${target.key} ${isFile ? measure.interval : ''}`;
  let trial = trials.get(session);
  if (trial?.key !== key) {
    endPreview(session);
    trial = {
      key,
      ...(isFile ? readCopy(session, application, target, measure.interval) : readLive(session.probe, target)),
    };
    trials.set(session, trial);
  }
  if (!isFile) trial.sampler.take();
  return { unit: measure.unit, points: trial.sampler.points(measure), reading: trial.copy?.state === 'reading' };
}

export function preview(session: Session, request: Request, application: Application): Preview {
  const { probe } = session;
  const { interval, isDelta } = request;
  const variable = parseVariable(probe.registry, request.variable);
  const unit = unitOf(probe.registry, variable);
  const watch = alarmRows(probe).find(
    (row) => compareOids(row.variable, variable) === 0 && row.interval === interval && row.isDelta === isDelta,
  )?.watch;
  if (watch && watch.recent.size > 1) return { unit, points: pointsOf(probe, watch), reading: false };
  return tryOut(session, application, variableTarget(probe, variable), { unit, interval, isDelta });
}

/** `speed` is the link's in bits a second, or zero. */
export function previewPlain(
  session: Session,
  request: z.output<z.ZodObject<typeof watching>>,
  application: Application,
): Preview & Measure & { speed: number } {
  const { probe } = session;
  const measure = measureOf(request);
  const speed = probe.sources.get(request.source)?.link.speed ?? 0;
  const variable = linkVariable(probe, request);
  if (variable) return { ...measure, speed, ...preview(session, { ...measure, variable }, application) };
  checkMeter(probe, request);
  return { ...measure, speed, ...tryOut(session, application, meterTarget(request, measure.interval), measure) };
}
