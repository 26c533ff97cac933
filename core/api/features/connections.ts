import { z } from 'zod';
import type { Application } from '../../probe/application.ts';
import type { Session } from '../../probe/session.ts';
import { operation, sessionOperation } from '../operation.ts';
import { listQuery } from '../views/list.ts';
import { GROUPING_NAMES } from './connections/groupings.ts';
import { inHistory } from './connections/in-history.ts';
import { inFile, inRecent, inTable } from './connections/in-memory.ts';
import { questionOf, questionShape, type QuestionInput } from './connections/question.ts';
import { Recent } from './connections/recent.ts';
import { connectionPage, groupPage } from './connections/rows.ts';
import type { Usage } from './connections/usage.ts';

/** Asks the most exact place that still has the time in question. */
function usageOf(
  application: Application,
  session: Session,
  input: QuestionInput & { seconds?: number; detailed?: boolean },
): Usage {
  const question = { ...questionOf(session, application.ownPlaces.places, input), seconds: input.seconds };
  const { range } = question;
  if (!range) return inTable(question);
  if (session.kind !== 'live') return inFile(question, range);
  // Details are asked for a row of the history, and memory knows that connection by another key.
  if (!input.detailed && Recent.of(session.probe).covers(range)) return inRecent(question, range);
  return inHistory(application.history, question, range);
}

export const connectionsOperations = {
  'connections.groups': sessionOperation(
    { ...questionShape, by: z.enum(GROUPING_NAMES), query: listQuery },
    (session, input, application) => groupPage(session, usageOf(application, session, input), input),
  ),

  /** Unless they are `detailed`, the rows of a long range may be brief. */
  'connections.list': sessionOperation(
    { ...questionShape, query: listQuery, detailed: z.boolean().default(false) },
    (session, input, application) => connectionPage(session, usageOf(application, session, input), input),
  ),

  /** Without a range, a live capture's goes back `seconds`. */
  'connections.curve': sessionOperation(
    { ...questionShape, seconds: z.int().min(1).optional() },
    (session, input, application) => usageOf(application, session, input).curve(),
  ),

  'connections.places': operation({}, ({ ownPlaces }) => ({
    files: ownPlaces.files,
    sources: ownPlaces.places.sources,
  })),

  'connections.usePlaces': operation(
    { files: z.array(z.string().min(1).max(4096)).max(8) },
    ({ ownPlaces }, { files }) => ownPlaces.use(files, { save: true }),
  ),
};
