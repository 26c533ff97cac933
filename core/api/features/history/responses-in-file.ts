import { UserError } from '../../../base/errors.ts';
import { MILLISECOND } from '../../../base/time/clock.ts';
import { Responses } from '../../../history/feed/responses.ts';
import { figuresOf, type ResponseFigures } from '../../../history/queries/responses.ts';
import { roundStep } from '../../../history/queries/series.ts';
import type { Row } from '../../../history/tables.ts';
import type { Range } from '../../../history/time.ts';
import { Session } from '../../../probe/session.ts';
import type { Aggregator } from '../../../rmon/apm/measurement.ts';
import { EVERYWHERE } from '../../../rmon/apm/scope.ts';

const POINTS = 60;

type Sum = Row<'responses'>;
type Text = 'measure' | 'application' | 'verb' | 'server' | 'client' | 'failure' | 'source';

/** The values that rows must have. */
export type Picks = Partial<Record<Text, string>> & { vlan?: number };

export interface Answers {
  readonly figures: ResponseFigures;
  /** The most transactions first. */
  readonly groups: (ResponseFigures & { key: string | null })[];
  readonly step: number;
  readonly steps: { time: number; isGap: boolean; figures: ResponseFigures | null }[];
}

interface Reading {
  readonly range: Range;
  readonly pass: Session;
  readonly step: number;
  /** By step. */
  readonly sums: Promise<Sum[][]>;
}

const latest = new WeakMap<Session, Reading>();

/** Reads the whole file again, since a response in the range may answer a request from before it. */
function read(session: Session, range: Range): Reading {
  const step = roundStep((range.to - range.from) / POINTS);
  const steps = Array.from({ length: Math.ceil((range.to - range.from) / step) }, () => new Responses(EVERYWHERE));
  const inRange: Aggregator = {
    scope: EVERYWHERE,
    droppedFrames: 0,
    add(measure, transaction, responsiveness) {
      const time = transaction.endedAt / MILLISECOND;
      if (time >= range.from && time < range.to)
        steps[Math.floor((time - range.from) / step)].add(measure, transaction, responsiveness);
    },
  };
  const pass = new Session('range', 'file', session.name, session.paths, {
    decapsulate: session.probe.sources.decapsulates,
  });
  pass.read(({ groups }) => (groups.applications.measurement.aggregators = [inRange]));
  const sums = pass.finished
    .then(() => steps.map((responses) => [...responses.take(0, '')]))
    .finally(() => pass.close());
  return { range, pass, step, sums };
}

export async function responsesInFile(session: Session, range: Range, picks: Picks, by: Text): Promise<Answers> {
  if (!session.canReread) throw new UserError(`${session.name} can't be read again, which a time range takes.`);
  let reading = latest.get(session);
  if (reading?.range.from !== range.from || reading.range.to !== range.to) {
    reading?.pass.close();
    latest.set(session, (reading = read(session, range)));
  }
  const { step } = reading;
  const wanted = Object.entries(picks) as [keyof Picks, unknown][];
  const byStep = (await reading.sums).map((sums) =>
    sums.filter((sum) => wanted.every(([column, value]) => sum[column] === value)),
  );
  const all = byStep.flat();
  const groups = new Map<string | null, Sum[]>();
  for (const sum of all) (groups.get(sum[by]) ?? groups.set(sum[by], []).get(sum[by]))?.push(sum);
  return {
    figures: figuresOf(all),
    groups: Array.from(groups, ([key, sums]) => ({ key, ...figuresOf(sums) })).sort(
      (a, b) => b.transactions - a.transactions,
    ),
    step,
    steps: byStep.map((sums, at) => ({ time: range.from + at * step, isGap: false, figures: figuresOf(sums) })),
  };
}
