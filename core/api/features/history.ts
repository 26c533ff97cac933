import { historySettings } from '../../probe/history/settings.ts';
import { operation, sessionOperation } from '../operation.ts';
import { responseShape, responseTimes } from './history/response-times.ts';

export const historyOperations = {
  'history.status': operation({}, ({ history: { settings, problem, needsNotice } }) => ({
    settings,
    problem,
    needsNotice,
  })),
  'history.usage': operation({}, ({ history }) => history.usage),
  'history.extent': operation({}, async ({ history }) => (await history.ask('extent')).range),
  'history.configure': operation({ settings: historySettings.partial() }, ({ history }, { settings }) =>
    history.configure(settings),
  ),
  'history.acknowledge': operation({}, ({ history }) => history.acknowledge()),
  'history.erase': operation({}, ({ history }) => history.erase()),
  'history.responseTimes': sessionOperation(responseShape, (session, input, { history }) =>
    responseTimes(history, session, input),
  ),
};
