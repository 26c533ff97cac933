import { appOf } from '../../core/rmon/apm/app-directory.ts';
import { OUTCOMES } from '../../core/rmon/apm/overview/wording.ts';
import { type Transaction, UNKNOWN } from '../../core/analysis/transactions/transaction.ts';
import type { TimedFrame } from './frames.ts';
import { type TestProbe, testProbe } from './probe.ts';

/** Longer than any time-out but that of an FTP transfer. */
const PATIENCE = 130;

export const measurementOf = ({ probe }: TestProbe) => probe.groups.applications.measurement;

/** The transactions that the frames make, in the order in which they end, once all time-outs have passed. */
export function track(frames: TimedFrame[] | { frames: TimedFrame[] }, probe = testProbe()): Transaction[] {
  const all = Array.isArray(frames) ? frames : frames.frames;
  probe.feed(all);
  probe.advanceTo(all.at(-1)!.time + PATIENCE);
  return measurementOf(probe).ledger.history.list();
}

export const milliseconds = (microseconds: number): number | undefined =>
  microseconds === UNKNOWN ? undefined : Math.round(microseconds / 1000);

/** As in `http GET 200 ms OK`. */
export const brief = ({ verb, service, duration, failure }: Transaction): string =>
  `${appOf(verb ?? service).name} ${milliseconds(duration)} ms ${OUTCOMES[failure]}`;

export const briefs = (...given: Parameters<typeof track>): string[] => track(...given).map(brief);
