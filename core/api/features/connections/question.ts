import { z } from 'zod';
import type { Condition } from '../../../analysis/connections/condition.ts';
import type { Places } from '../../../analysis/places/places.ts';
import { connectionCondition } from '../../../equation/connections.ts';
import type { Session } from '../../../probe/session.ts';
import { VLAN_IF_INDEX } from '../../../rmon/sources/sources.ts';
import { equationText } from '../captures/inputs.ts';
import { GROUPING_NAMES } from './groupings.ts';
import { conditionsOf, inVlan } from './narrowing.ts';
import type { TimeRange } from './usage.ts';

/** Milliseconds since 1970, as far as a `Date` goes. */
export const time = z.number().min(0).max(8.64e15);

export const timeRange = z
  .object({ from: time, to: time })
  .refine(({ from, to }) => from < to, 'must end after it starts');

/** Which traffic a call is about. Without a range it is the whole file, or the capture so far. */
export const questionShape = {
  source: z.int().min(1),
  range: timeRange.optional(),
  narrowing: z.partialRecord(z.enum(GROUPING_NAMES), z.string().max(1024)).default({}),
  filter: equationText.trim().default(''),
};

export type QuestionInput = z.output<z.ZodObject<typeof questionShape>>;

export interface Question {
  readonly session: Session;
  readonly places: Places;
  /** The ifIndex of an interface, a file or a VLAN. */
  readonly source: number;
  /** Undefined where all traffic of the interface or file is meant. */
  readonly where: Condition | undefined;
  readonly range: TimeRange | undefined;
  /** For a chart without a range: how far back it goes. */
  readonly seconds?: number;
}

export const isVlan = ({ session, source }: Pick<Question, 'session' | 'source'>): boolean =>
  session.probe.sources.get(source)?.kind === 'vlan';

export function questionOf(session: Session, places: Places, input: QuestionInput): Question {
  const { source, range, narrowing, filter } = input;
  const of = conditionsOf(narrowing);
  if (filter) of.push(connectionCondition(filter, session.probe.directory));
  if (isVlan({ session, source })) of.push(inVlan(source - VLAN_IF_INDEX));
  return { session, places, source, range, where: of.length > 0 ? { kind: 'all', of } : undefined };
}
