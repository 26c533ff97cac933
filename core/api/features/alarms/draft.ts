import { z } from 'zod';
import { actionsShape } from './event-rows.ts';
import { sampling } from './variables.ts';

export const STARTUPS = ['rising', 'falling', 'either'] as const;

/** With ": normal" after it, a name has to fit eventDescription. */
export const MAX_NAME_BYTES = 119;

export const alarmName = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .refine((name) => Buffer.byteLength(name) <= MAX_NAME_BYTES, `must not be longer than ${MAX_NAME_BYTES} bytes`);

const side = z.object({ threshold: z.string().trim().max(40), ...actionsShape });

export const alarmDraft = {
  ...sampling,
  name: alarmName,
  startup: z.enum(STARTUPS),
  rising: side,
  falling: side,
};

export type AlarmDraft = z.output<z.ZodObject<typeof alarmDraft>>;
