// "When traffic of this link is above 20 Mbit/s for 10 s, then…", to ordinary rows and back.
import { z } from 'zod';
import { UserError } from '../../../base/errors.ts';
import {
  amountText,
  exampleAmount,
  intervalText,
  parseAmount,
  parseInterval,
  usualEnd,
} from '../../../base/text/amounts.ts';
import { printable } from '../../../base/text/printable.ts';
import type { Measure } from '../../../base/text/samples.ts';
import {
  describeSubject,
  equationOfSubject,
  isCounted,
  METRIC_NAMES,
  METRICS,
  SUBJECT_KINDS,
} from '../../../base/text/watched.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import { linkName, watchedBy, type Watched } from '../../../rmon/meters/watched.ts';
import type { Oid } from '../../../rmon/mib/oid.ts';
import { Startup } from '../../../rmon/patterns/threshold.ts';
import { alarmWith, type AlarmId } from './alarm-rows.ts';
import { alarmName, MAX_NAME_BYTES, type AlarmDraft } from './draft.ts';
import { writeAlarm } from './edit.ts';
import { actionsOf, troubleOf } from './event-rows.ts';
import { dropUnusedMeter, variableFor } from './meters.ts';
import { dropSaving, startSaving } from './saving.ts';
import { parseVariable } from './variables.ts';

const LONGEST_INTERVAL = 86_400;

const typed = z.string().trim().max(40);

export const watching = {
  metric: z.enum(METRIC_NAMES),
  subject: z.object({ kind: z.enum(SUBJECT_KINDS), value: z.string().trim().max(2000) }),
  source: z.int(),
  interval: typed,
};

export const plainDraft = {
  ...watching,
  /** Empty for the usual one. */
  name: alarmName.or(z.literal('')),
  isBelow: z.boolean(),
  threshold: typed,
  /** Where it ends. Empty for the usual place. */
  end: typed,
  notify: z.boolean(),
  trap: z.boolean(),
  save: z.boolean(),
};

export type PlainDraft = z.output<z.ZodObject<typeof plainDraft>>;

export function measureOf({ metric, interval: text }: Pick<PlainDraft, 'metric' | 'interval'>): Measure {
  const interval = parseInterval(text);
  if (interval <= LONGEST_INTERVAL) return { unit: METRICS[metric].unit, interval, isDelta: isCounted(metric) };
  throw new UserError(
    `The time must be whole seconds and at most a day, such as 10 s or 5 min, not “${printable(text)}”.`,
  );
}

function sampleOf(text: string, measure: Measure, speed: number): number {
  const sample = parseAmount(text, measure, speed);
  if (!Number.isNaN(sample)) return sample;
  const wrong =
    text.endsWith('%') && measure.unit === 'octets'
      ? 'The link’s speed is not known'
      : `“${printable(text)}” is no amount of this kind`;
  throw new UserError(`${wrong}. Write it like ${exampleAmount(measure)}.`);
}

/** Every manager can read a name, so this one doesn't tell which site, program or equation is watched. */
function usualName({ groups }: Probe, { metric, subject, source }: Watched, isBelow: boolean): string {
  const { label, unit } = METRICS[metric];
  const what = unit === 'none' && !isBelow ? label : `${isBelow ? 'Low' : 'High'} ${label.toLowerCase()}`;
  const hidden: Partial<Record<string, string>> = {
    site: 'of a site',
    program: 'of a program',
    equation: 'matching an equation',
  };
  const name = `${what} ${hidden[subject.kind] ?? describeSubject(subject, linkName(groups.meters, source))}`;
  return name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(MAX_NAME_BYTES)).read);
}

/** Nothing if only the variable picker can describe this alarm. */
export function plainOf(probe: Probe, variable: Oid, draft: AlarmDraft, save = false): PlainDraft | undefined {
  const watched = watchedBy(probe.groups.meters, variable);
  if (
    !watched ||
    draft.isDelta !== isCounted(watched.metric) ||
    draft.interval < 1 ||
    draft.interval > LONGEST_INTERVAL
  )
    return undefined;
  const acts = ({ log, trap, desktop }: AlarmDraft['rising']): boolean => log || trap || desktop;
  const isBelow =
    troubleOf({ rising: acts(draft.rising), falling: acts(draft.falling) }, Startup[draft.startup]) === 'falling';
  const [start, end] = isBelow ? [draft.falling, draft.rising] : [draft.rising, draft.falling];
  const [from, to] = [Number(start.threshold), Number(end.threshold)];
  if (![from, to].every((sample) => Number.isSafeInteger(sample) && sample >= 0)) return undefined;
  const interval = intervalText(draft.interval);
  const measure = measureOf({ ...watched, interval });
  return {
    ...watched,
    interval,
    name: draft.name === usualName(probe, watched, isBelow) ? '' : draft.name,
    isBelow,
    threshold: amountText(from, measure),
    end: to === usualEnd(from, isBelow) ? '' : amountText(to, measure),
    notify: start.desktop,
    trap: start.trap,
    save,
  };
}

function draftOf(probe: Probe, plain: PlainDraft, measure: Measure): Omit<AlarmDraft, 'variable'> {
  const { isBelow, metric, notify, trap } = plain;
  const speed = probe.sources.get(plain.source)?.link.speed ?? 0;
  const threshold = sampleOf(plain.threshold, measure, speed);
  const end = plain.end === '' ? usualEnd(threshold, isBelow) : sampleOf(plain.end, measure, speed);
  if (threshold === 0 && !isBelow)
    throw new UserError('The threshold must be more than 0, or the alarm would never end.');
  if (isBelow ? end < threshold : end > threshold)
    throw new UserError(`The alarm must end ${isBelow ? 'above' : 'below'} its threshold of ${plain.threshold}.`);
  // That nothing new has come since is no event.
  const isNews = (metric === 'newHosts' || metric === 'problems') && !isBelow;
  const start = { threshold: String(threshold), log: true, trap, desktop: notify };
  const stop = { threshold: String(end), ...actionsOf(isNews ? undefined : { log: true, trap, desktop: false }) };
  return {
    name: plain.name || usualName(probe, plain, isBelow),
    interval: measure.interval,
    isDelta: measure.isDelta,
    // At the start every host is new.
    startup: isBelow || metric === 'newHosts' ? 'falling' : 'rising',
    rising: isBelow ? stop : start,
    falling: isBelow ? start : stop,
  };
}

export function savePlainAlarm(session: Session, application: Application, plain: PlainDraft, id?: AlarmId): AlarmId {
  const { probe } = session;
  const measure = measureOf(plain);
  const draft = draftOf(probe, plain, measure);
  const before = id && alarmWith(probe, id);
  const folder = plain.save ? application.triggers.prepareFolder() : undefined;
  const variable = variableFor(probe, application.store, plain, measure.interval, before?.variable);
  let saved: AlarmId;
  try {
    saved = writeAlarm(session, application, { ...draft, variable }, id);
  } finally {
    dropUnusedMeter(probe, parseVariable(probe.registry, variable));
  }
  if (before) dropSaving(probe, before);
  const event = alarmWith(probe, saved)?.events[plain.isBelow ? 'falling' : 'rising'];
  if (folder === undefined || !event) application.workspace.countAgain(session);
  else {
    const expected = measure.unit === 'octets' ? Number(draft.rising.threshold) : 0;
    startSaving(session, application, {
      source: plain.source,
      equation: equationOfSubject(plain.subject),
      event,
      folder,
      expected,
    });
  }
  return saved;
}
