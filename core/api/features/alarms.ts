import { z } from 'zod';
import { sessionOperation } from '../operation.ts';
import { listQuery } from '../views/list.ts';
import { MOST_SEARCH_LENGTH } from '../views/select.ts';
import { alarmId, alarmWith } from './alarms/alarm-rows.ts';
import { carriedInto } from './alarms/carried.ts';
import { importCisco } from './alarms/cisco-import.ts';
import { alarmDraft } from './alarms/draft.ts';
import { deleteAlarm, saveAlarm, setAlarmActive } from './alarms/edit.ts';
import { actionsShape } from './alarms/event-rows.ts';
import { countRaised, listAlarms, pointsOf, trapProblem } from './alarms/list.ts';
import { deleteEvent, listEvents, logPage, setEventActions } from './alarms/log.ts';
import { newHosts } from './alarms/new-hosts.ts';
import { plainDraft, savePlainAlarm, watching } from './alarms/plain.ts';
import { presetsFor } from './alarms/presets.ts';
import { endPreview, preview, previewPlain } from './alarms/preview.ts';
import * as thresholds from './alarms/thresholds.ts';
import { instancesOf, sampling, variableTree } from './alarms/variables.ts';
import { timeRange } from './connections/question.ts';
import { rowIndex } from './captures/inputs.ts';

export const alarmsOperations = {
  'alarms.list': sessionOperation({}, (session, _input, application) => listAlarms(session, application)),
  'alarms.carried': sessionOperation({}, (session, _input, application) => carriedInto(session, application)),
  'alarms.raised': sessionOperation({}, countRaised),
  'alarms.samples': sessionOperation({ id: alarmId }, ({ probe }, { id }) => {
    const watch = alarmWith(probe, id)?.watch;
    return watch ? pointsOf(probe, watch) : [];
  }),
  'alarms.newHosts': sessionOperation({ id: alarmId }, ({ probe }, { id }) =>
    newHosts(probe, alarmWith(probe, id)?.variable ?? []),
  ),
  'alarms.save': sessionOperation({ id: alarmId.optional(), ...alarmDraft }, (session, draft, application) =>
    saveAlarm(session, application, draft, draft.id),
  ),
  'alarms.savePlain': sessionOperation({ id: alarmId.optional(), ...plainDraft }, (session, draft, application) =>
    savePlainAlarm(session, application, draft, draft.id),
  ),
  'alarms.setActive': sessionOperation({ id: alarmId, active: z.boolean() }, (session, { id, active }, application) =>
    setAlarmActive(session, application, id, active),
  ),
  'alarms.delete': sessionOperation({ id: alarmId }, (session, { id }, application) =>
    deleteAlarm(session, application, id),
  ),
  'alarms.importCisco': sessionOperation({ text: z.string() }, (session, { text }, application) => {
    const imported = importCisco(session.probe, text);
    application.workspace.countAgain(session);
    return imported;
  }),

  'alarms.presets': sessionOperation({ source: z.int() }, ({ probe }, { source }) => presetsFor(probe, source)),
  'alarms.variables': sessionOperation({}, ({ probe }) => variableTree(probe)),
  'alarms.instances': sessionOperation(
    { object: z.string().max(100), search: z.string().max(MOST_SEARCH_LENGTH).default('') },
    ({ probe }, { object, search }) => instancesOf(probe, object, search),
  ),
  'alarms.preview': sessionOperation(sampling, preview),
  'alarms.previewPlain': sessionOperation(watching, previewPlain),
  'alarms.endPreview': sessionOperation({}, endPreview),
  'alarms.trapProblem': sessionOperation({}, (session, _input, application) => trapProblem(session, application) ?? ''),

  'alarms.thresholds': sessionOperation({ source: z.int() }, ({ probe }, { source }) =>
    thresholds.listThresholds(probe, source),
  ),
  'alarms.saveThreshold': sessionOperation(thresholds.thresholdDraft, thresholds.saveThreshold),
  'alarms.resetThreshold': sessionOperation(thresholds.thresholdId, thresholds.resetThreshold),
  'alarms.setThresholdTrap': sessionOperation({ ...thresholds.thresholdId, enabled: z.boolean() }, ({ probe }, input) =>
    thresholds.setThresholdTrap(probe, input, input.enabled),
  ),

  'events.log': sessionOperation(
    { query: listQuery, range: timeRange.optional() },
    (session, { query, range }, { history }) => logPage(session, history, query, range),
  ),
  'events.crossings': sessionOperation({}, ({ probe }) => thresholds.crossedThresholds(probe)),
  'events.list': sessionOperation({}, (session, _input, application) => listEvents(session, application)),
  'events.setActions': sessionOperation(
    { index: rowIndex, actions: z.object(actionsShape) },
    (session, input, application) => setEventActions(session, application, input.index, input.actions),
  ),
  'events.delete': sessionOperation({ index: rowIndex }, (session, { index }, application) =>
    deleteEvent(session, application, index),
  ),
};
