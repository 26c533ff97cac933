import type { OutputOf } from '../../lib/index.ts';

export type ThresholdRow = OutputOf<'alarms.thresholds'>['rows'][number];
