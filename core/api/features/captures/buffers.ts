import { z } from 'zod';
import { operation, sessionOperation } from '../../operation.ts';
import { setValues } from '../tables/edit.ts';
import { rowIndex } from './inputs.ts';
import { eventLabel, isUnsaved, listCaptures, shortEquation } from './listing.ts';
import { captureRequest, removeCapture, startCapture } from './set-up.ts';

export const bufferOperations = {
  'captures.list': sessionOperation({}, (session, _, application) => listCaptures(session, application)),

  'captures.start': sessionOperation(captureRequest, startCapture),

  'captures.setRunning': sessionOperation(
    { channel: rowIndex, on: z.boolean() },
    ({ probe: { registry } }, { channel, on }) =>
      setValues(registry, [channel], { channelDataControl: on ? 'on' : 'off' }),
  ),

  /** A row that stops being valid loses its packets. */
  'captures.clear': sessionOperation({ buffer: rowIndex }, ({ probe: { registry } }, { buffer }) => {
    setValues(registry, [buffer], { bufferControlStatus: 'underCreation' });
    setValues(registry, [buffer], { bufferControlStatus: 'valid' });
  }),

  'captures.remove': sessionOperation(
    { channel: rowIndex, buffer: rowIndex.optional() },
    ({ probe }, { channel, buffer }) => removeCapture(probe, channel, buffer),
  ),

  'captures.triggerChoices': sessionOperation({}, ({ probe }, _, { triggers }) => ({
    folder: triggers.defaultFolder,
    events: probe.groups.events.control
      .all()
      .flatMap(({ id, active }) => (active ? [{ index: id, label: eventLabel(probe, id) }] : [])),
  })),

  'captures.unsaved': operation({}, ({ workspace, triggers }) =>
    workspace.sessions.flatMap((session) =>
      session.probe.groups.capture.buffers.all().flatMap(({ id, state }) => {
        if (!state || !isUnsaved(session, state)) return [];
        // What only waits for the next alarm holds nothing that anybody asked for.
        const recorder = triggers.recorder(session, id);
        if (recorder?.recording.repeat && !recorder.triggered && !recorder.failure) return [];
        return [
          {
            session: session.id,
            index: id,
            name: shortEquation(state.equation) || 'All packets',
            packets: state.count,
          },
        ];
      }),
    ),
  ),
};
