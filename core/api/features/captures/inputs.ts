import { z } from 'zod';
import { MAX_OFFSET, MAX_PATTERN_OCTETS, MAX_ROWS_PER_EQUATION } from '../../../equation/limits.ts';

export const rowIndex = z.int().min(1).max(65535);
/** Text above the equations' own limit gets through, so that the parser can say where the limit is. */
export const equationText = z.string().max(1 << 19);

const octets = z.array(z.int().min(0).max(255)).max(MAX_PATTERN_OCTETS).readonly();

const filterRow = z.object({
  dataProtocol: z.int32().min(0),
  protocol: z.int32().min(0),
  offset: z.int().min(0).max(MAX_OFFSET),
  data: octets,
  mask: octets,
  notMask: octets,
  status: z.int32(),
  statusMask: z.int32(),
  statusNotMask: z.int32(),
});

export const channelRows = z.object({
  acceptFailed: z.boolean(),
  rows: z.array(filterRow).max(MAX_ROWS_PER_EQUATION).readonly(),
});

/** What to match on which data source: an equation, or rows that were edited bit by bit. */
export const selection = { source: z.int(), equation: equationText, channel: channelRows.optional() };
export type Selection = z.output<z.ZodObject<typeof selection>>;
