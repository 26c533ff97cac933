import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { columnIs, type Condition } from '../../../analysis/connections/condition.ts';
import { MEASURES } from '../../../history/feed/responses.ts';
import type { ResponseFigures } from '../../../history/queries/responses.ts';
import type { History } from '../../../probe/history/history.ts';
import type { Session } from '../../../probe/session.ts';
import { isWhole, titleOf } from '../../../rmon/apm/overview/applications.ts';
import { scopeOf } from '../../../rmon/apm/scope.ts';
import { timeRange } from '../connections/question.ts';
import { type Answers, type Picks, responsesInFile } from './responses-in-file.ts';

const MOST_ROWS = 1000;
const POINTS = 120;

const name = z.string().max(256).optional();

export const responseShape = {
  source: z.int().min(1),
  range: timeRange,
  orientation: z.int().min(1).max(3),
  /** An application's index in this capture, in place of its name. */
  app: z.int().optional(),
  application: name,
  server: name,
  client: name,
  by: z.enum(['application', 'server', 'client', 'verb', 'failure']),
};

type Input = z.output<z.ZodObject<typeof responseShape>>;

function picksOf({ probe }: Session, { source, orientation, app: index, application, server, client }: Input): Picks {
  const chosen = probe.sources.get(source);
  const app =
    index === undefined ? undefined : probe.groups.applications.measurement.apps.measure(index, orientation)?.app;
  const picks: Picks = {
    measure: MEASURES[orientation],
    application: app && isWhole(app) ? titleOf(app) : application,
    verb: app && !isWhole(app) ? app.name : undefined,
    server,
    client,
    vlan: chosen?.kind === 'vlan' ? scopeOf(chosen).vlan : undefined,
    source: chosen?.kind === 'live' && probe.sources.captured().length > 1 ? chosen.link.name : undefined,
  };
  return Object.fromEntries(Object.entries(picks).filter(([, value]) => value !== undefined));
}

async function inHistory(history: History, picks: Picks, { range, by }: Input): Promise<Answers> {
  const where: Condition = { kind: 'all', of: Object.entries(picks).map(([column, value]) => columnIs(column, value)) };
  const [total, groups, { step, times, capturedMs, figures }] = await Promise.all([
    history.ask('responses', { range, where, by: [] }),
    history.ask('responses', { range, where, by: [by], top: MOST_ROWS }),
    history.ask('responseSeries', { range, where, points: POINTS }),
  ]);
  return {
    figures: total.rows[0],
    groups: groups.rows.map((row) => ({ ...row, key: row[by] as string | null })),
    step,
    steps: times.map((time, at) => ({ time, isGap: capturedMs[at] === 0, figures: figures[at] })),
  };
}

/** The transactions that ended in a range: of a file to the frame, and of the history to the minute. */
export async function responseTimes(
  history: History,
  session: Session,
  input: Input,
): Promise<{
  application: string | undefined;
  figures: ResponseFigures;
  rows: (Answers['groups'][number] & { name: string })[];
  trend: {
    step: number;
    points: (Record<'successes' | 'failures' | 'mean' | 'max', number | null> & { time: number })[];
  };
}> {
  const picks = picksOf(session, input);
  const { figures, groups, step, steps } = await (session.kind === 'live'
    ? inHistory(history, picks, input)
    : responsesInFile(session, input.range, picks, input.by));
  const { nameOf } = session.probe.groups.applications;
  const rows = groups.slice(0, MOST_ROWS).map((group) => ({
    ...group,
    name: (group.key && ipaddr.isValid(group.key) && nameOf(ipaddr.parse(group.key).toByteArray())) || '',
  }));
  const points = steps.map(({ time, isGap, figures }) => ({
    time,
    successes: figures ? figures.transactions - figures.failures : isGap ? null : 0,
    failures: figures?.failures ?? (isGap ? null : 0),
    mean: figures?.mean ?? null,
    max: figures?.max ?? null,
  }));
  return { application: picks.application ?? picks.verb, figures, rows, trend: { step, points } };
}
