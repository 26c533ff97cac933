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
import type { Unit } from '../../../base/text/samples.ts';
import { SECOND, TICK } from '../../../base/time/clock.ts';
import { alarmRows } from './alarm-rows.ts';
import { pointsOf, type Point } from './list.ts';
import { parseVariable, type sampling } from './variables.ts';

const MOST_SAMPLES = 1000;

type Request = z.output<z.ZodObject<typeof sampling>>;

export interface Preview {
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
    private readonly variable: Oid,
  ) {}

  take(): void {
    const { registry, clock } = this.probe;
    const object = registry.objectAt(this.variable)?.object;
    const reading = object && registry.read(object, this.variable.slice(object.oid.length));
    if (!clock.started || clock.now <= this.latest) return;
    this.latest = clock.now;
    this.samples.push({ time: clock.now, value: reading === undefined ? undefined : Number(reading) });
  }

  /** A change is that over the interval before each sample, scaled up while there is less than an interval to go by. */
  points({ interval, isDelta }: Request): Point[] {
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

interface Trial {
  readonly key: string;
  readonly sampler: Sampler;
  readonly copy?: Session;
}

const trials = new WeakMap<Session, Trial>();

/** Reads the file into a probe of its own, which saves nothing and sends nothing. */
function readCopy(
  session: Session,
  { store, workspace }: Application,
  variable: Oid,
  interval: number,
): Omit<Trial, 'key'> {
  const { registry, sources } = session.probe;
  const memory = StateStore.inMemory();
  savedRows(memory, 'rows').set(savedRows(store, workspace.canClose(session) ? 'fileRows' : 'rows').get());
  const copy = new Session('preview', 'file', session.name, session.paths, {
    store: memory,
    strictFrames: sources.strictFrames,
    decapsulate: sources.decapsulates,
  });
  const sampler = new Sampler(copy.probe, variable);
  const served = registry.objectAt(variable);
  const ifIndex = served?.rows.ifIndexOf?.(variable.slice(served.object.oid.length));
  copy.read((probe) => {
    probe.sources.monitoring.listen((source) => source.ifIndex === ifIndex && probe.addDefaultCollections(source));
    probe.clock.whenStarted(() => sampler.take());
    probe.clock.every(interval * SECOND, () => sampler.take());
  });
  copy.ended.listen(() => copy.close());
  return { sampler, copy };
}

export function endPreview(session: Session): void {
  trials.get(session)?.copy?.close();
  trials.delete(session);
}

/** A live variable is read at each call, so its chart grows while the page keeps asking. */
export function preview(session: Session, request: Request, application: Application): Preview {
  const { probe } = session;
  const { interval, isDelta } = request;
  const variable = parseVariable(probe.registry, request.variable);
  const unit = unitOf(probe.registry, variable);
  const watch = alarmRows(probe).find(
    (row) => compareOids(row.variable, variable) === 0 && row.interval === interval && row.isDelta === isDelta,
  )?.watch;
  if (watch && watch.recent.size > 1) return { unit, points: pointsOf(probe, watch), reading: false };

  const isFile = session.canReread;
  const key = `${formatOid(variable)} ${isFile ? interval : ''}`;
  let trial = trials.get(session);
  if (trial?.key !== key) {
    endPreview(session);
    trial = {
      key,
      ...(isFile ? readCopy(session, application, variable, interval) : { sampler: new Sampler(probe, variable) }),
    };
    trials.set(session, trial);
  }
  if (!isFile) trial.sampler.take();
  return { unit, points: trial.sampler.points(request), reading: trial.copy?.state === 'reading' };
}
