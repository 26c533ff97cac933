import { z } from 'zod';
import { BACKENDS, MAX_SNAP_LENGTH, MIN_SNAP_LENGTH } from '../../capture/helper/protocol.ts';

export const captureSettings = z.object({
  backend: z.enum(BACKENDS),
  /** Also capture frames that are addressed to other hosts. */
  promiscuous: z.boolean(),
  /** How many octets of each frame are kept. It never changes a count. */
  snapLength: z.int().min(MIN_SNAP_LENGTH).max(MAX_SNAP_LENGTH),
  /** Count a TCP frame above the MTU as the segments that it stands for. */
  splitOffloads: z.boolean(),
});

export type CaptureSettings = z.infer<typeof captureSettings>;

export const DEFAULT_CAPTURE_SETTINGS: CaptureSettings = {
  backend: 'libpcap',
  promiscuous: true,
  snapLength: MAX_SNAP_LENGTH,
  splitOffloads: true,
};
