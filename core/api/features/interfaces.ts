import { z } from 'zod';
import { operation, sessionOperation } from '../operation.ts';
import { listInterfaces } from './interfaces/list.ts';
import { addPortCopies, portCopiesOf, portCopyDraft, removePortCopy } from './interfaces/port-copy.ts';
import { addRanking, rankingDraft, rankingsOf, removeRanking, rerunRanking } from './interfaces/rankings.ts';

const index = z.int().min(1);

export const interfacesOperations = {
  'interfaces.list': sessionOperation({}, (session, _input, { live }) => listInterfaces(session, live)),

  'interfaces.rankings': sessionOperation({}, ({ probe }) => rankingsOf(probe)),
  'interfaces.addRanking': sessionOperation(rankingDraft, (session, draft, application) =>
    addRanking(application, session, draft),
  ),
  'interfaces.rerunRanking': sessionOperation({ index }, ({ probe }, input) => rerunRanking(probe, input.index)),
  'interfaces.removeRanking': sessionOperation({ index }, ({ probe }, input) => removeRanking(probe, input.index)),

  'interfaces.portCopies': operation({}, portCopiesOf),
  'interfaces.allowPortCopy': operation({ allowed: z.boolean() }, ({ portCopy }, { allowed }) =>
    portCopy.allow(allowed, { save: true }),
  ),
  'interfaces.addPortCopies': operation(portCopyDraft, addPortCopies),
  'interfaces.removePortCopy': operation({ from: index, to: index }, ({ workspace }, { from, to }) =>
    removePortCopy(workspace.live.probe, from, to),
  ),
};
