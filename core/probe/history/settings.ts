import { z } from 'zod';
import { DEFAULT_LIMITS } from '../../history/store/upkeep.ts';
import { RING_BYTES, RING_SECONDS } from '../recording/settings.ts';

export const historySettings = z.object({
  on: z.boolean(),
  bytes: z.number().min(RING_BYTES.min).max(RING_BYTES.max),
  seconds: z.number().min(RING_SECONDS.min).max(RING_SECONDS.max),
});

export type HistorySettings = z.infer<typeof historySettings>;

export const savedHistorySettings = historySettings.partial().extend({
  version: z.literal(1),
  /** The user has seen what is kept. */
  told: z.boolean().optional(),
});

export const DEFAULT_HISTORY_SETTINGS: HistorySettings = { on: true, ...DEFAULT_LIMITS };
