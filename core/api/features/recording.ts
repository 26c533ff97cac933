import { z } from 'zod';
import { MEMORY_BYTES, recordingSettings } from '../../probe/recording/settings.ts';
import { operation, sessionOperation } from '../operation.ts';
import { equationText } from './captures/inputs.ts';
import { time } from './connections/question.ts';

export const recordingOperations = {
  'recording.status': operation({}, ({ recording }) => {
    const { settings, defaultFolder, problem } = recording;
    const files = recording.files();
    const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
    const since = files.find(({ from }) => Number.isFinite(from))?.from;
    const memory = { bytes: MEMORY_BYTES, since: recording.memory?.since };
    return { settings, defaultFolder, problem, memory, files: files.length, bytes, since };
  }),

  'recording.configure': operation({ settings: recordingSettings.partial() }, ({ recording }, { settings }) =>
    recording.configure(settings),
  ),

  'recording.erase': operation({}, ({ recording }) => recording.erase()),

  /** Opens the packets of a time, with both its ends, or says why there are none. */
  'packets.recall': sessionOperation(
    { from: time, to: time, equation: equationText.trim().default(''), file: z.string().min(1).max(4096).optional() },
    (session, wanted, { recall }) => recall.open(session, wanted),
  ),
};
