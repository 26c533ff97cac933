import type { Connection } from '../../../analysis/connections/connection.ts';
import { testOf } from '../../../analysis/connections/holds.ts';
import { TICK } from '../../../base/time/clock.ts';
import { filterInSlices } from '../../../base/time/slices.ts';
import { sourceOf, timeline } from '../traffic/overview.ts';
import { FileReading } from './file-reading.ts';
import { groupParts, joinParts, listParts, sumOf, trendsOf, type Parts } from './parts.ts';
import { isVlan, type Question } from './question.ts';
import { Recent, wholeOf, type Second } from './recent.ts';
import type { Curve, TimeRange, Usage } from './usage.ts';

const TREND_SECONDS = 30;

function pickerOf(question: Question): (connection: Connection) => boolean {
  const { source, where, places } = question;
  const holds = where ? testOf(where, places) : () => true;
  return isVlan(question) ? holds : (connection) => connection.source === source && holds(connection);
}

async function picked(seconds: readonly Second[], question: Question): Promise<Second[]> {
  const picks = pickerOf(question);
  const kept: Second[] = [];
  for (const second of seconds)
    kept.push({ ...second, parts: await filterInSlices(second.parts, ({ connection }) => picks(connection)) });
  return kept;
}

function curveOf(seconds: readonly Second[]): Curve {
  const steps = seconds.map(({ time, parts }) => {
    const { packets, octets } = sumOf(parts);
    return { time, bitRate: 8 * octets, packetRate: packets };
  });
  return { steps, ...sumOf(seconds.flatMap(({ parts }) => parts)), seconds: seconds.length };
}

const usageOf = ({ places }: Question, parts: () => Promise<Parts>, curve: () => Promise<Curve>): Usage => ({
  groups: async (by) => groupParts(await parts(), by, places),
  connections: async () => listParts(await parts(), places),
  curve,
});

/** A stretch of a file, exact to the frame. */
export function inFile(question: Question, range: TimeRange): Usage {
  const read = async (): Promise<{ reading: FileReading; connections: Connection[] }> => {
    const reading = FileReading.of(question.session, range);
    await reading.finished;
    return { reading, connections: await filterInSlices(reading.connections, pickerOf(question)) };
  };
  return usageOf(
    question,
    async () => {
      const { reading, connections } = await read();
      return { all: connections.map(wholeOf), total: question.where ? undefined : reading.curve() };
    },
    async () => {
      const { reading, connections } = await read();
      return reading.curve(question.where && connections);
    },
  );
}

/** A stretch of the last minutes of a live capture, to the second. */
export function inRecent(question: Question, range: TimeRange): Usage {
  const { session, source, where } = question;
  const seconds = Recent.of(session.probe).within(range);
  const whole = (): Curve => {
    const steps = seconds.map(({ time, totals }) => {
      const total = totals.get(source);
      return { time, bitRate: total ? 8 * total.octets : null, packetRate: total?.packets ?? null };
    });
    const totals = seconds.flatMap((second) => second.totals.get(source) ?? []);
    return { steps, ...sumOf(totals), seconds: totals.length };
  };
  return usageOf(
    question,
    async () => ({ all: joinParts(await picked(seconds, question)), total: where ? undefined : whole() }),
    async () => (where ? curveOf(await picked(seconds, question)) : whole()),
  );
}

/** The whole of a file, or a live capture so far. */
export function inTable(question: Question): Usage {
  const { session, source, where, places, seconds } = question;
  const { probe } = session;
  const recent = session.kind === 'live' ? Recent.of(probe) : undefined;
  const table = probe.groups.connections;
  const totalNow = (): { packets: number; octets: number } => {
    const { totals } = sourceOf(probe, source);
    return { packets: totals.total('packets'), octets: totals.total('octets') };
  };

  async function parts(): Promise<Parts> {
    // Both at one moment, so that they add up.
    const [all, total, now] = [table.all().map(wholeOf), where ? undefined : totalNow(), table.now];
    const picks = pickerOf(question);
    return {
      all: await filterInSlices(all, ({ connection }) => picks(connection)),
      total,
      rateOf: recent && ((connection) => connection.rateAt(now)),
    };
  }

  async function curve(): Promise<Curve> {
    const { clock } = probe;
    if (!where) return { steps: timeline(probe, source, seconds), ...totalNow(), seconds: clock.span / 1e6 };
    if (recent) return curveOf(await picked(recent.seconds.slice(-(seconds ?? Infinity)), question));
    await session.finished;
    return inFile(question, { from: Math.floor(clock.wallTime(-clock.lead / TICK)), to: clock.wallTime() + 1 }).curve();
  }

  return {
    ...usageOf(question, parts, curve),
    trends:
      recent &&
      (async (by, keys) => trendsOf(await picked(recent.seconds.slice(-TREND_SECONDS), question), by, keys, places)),
  };
}
