import { z } from 'zod';

export const MEMORY_BYTES = 64e6;
export const RING_BYTES = { min: 1e6, max: 1e15 };
export const RING_SECONDS = { min: 1, max: 3650 * 86_400 };

export const recordingSettings = z.object({
  /** Keep the newest packets in memory. */
  memory: z.boolean(),
  /** Keep a ring of files. */
  disk: z.boolean(),
  /** Empty for `recording` in the state folder. */
  folder: z.string().max(4096),
  bytes: z.number().min(RING_BYTES.min).max(RING_BYTES.max),
  seconds: z.number().min(RING_SECONDS.min).max(RING_SECONDS.max),
});

export type RecordingSettings = z.infer<typeof recordingSettings>;

export const savedRecordingSettings = recordingSettings.partial().extend({ version: z.literal(1) });

export const DEFAULT_RECORDING_SETTINGS: RecordingSettings = {
  memory: true,
  disk: false,
  folder: '',
  bytes: 2e9,
  seconds: 7 * 86_400,
};
