// An alarm's samples, as people read them.
import { formatBitRate, formatBytes, formatCount, formatDuration, formatPacketRate } from './units.ts';

export type Unit = 'octets' | 'packets' | 'microseconds' | 'none';

export interface Measure {
  readonly unit: Unit;
  readonly interval: number;
  readonly isDelta: boolean;
}

/** People read the change of a traffic counter as a rate. */
export const readsAsRate = ({ unit, interval, isDelta }: Measure): boolean =>
  isDelta && (unit === 'octets' || unit === 'packets') && Boolean(interval);

/** `scale` leads from a sample to what `format` takes. */
export function readingOf(measure: Measure): { scale: number; format: (value: number) => string } {
  const { unit, interval } = measure;
  if (unit === 'microseconds') return { scale: 1e-6, format: formatDuration };
  if (!readsAsRate(measure)) return { scale: 1, format: unit === 'octets' ? formatBytes : formatCount };
  return unit === 'octets'
    ? { scale: 8 / interval, format: formatBitRate }
    : { scale: 1 / interval, format: formatPacketRate };
}

export function formatSample(measure: Measure, value: number): string {
  const { scale, format } = readingOf(measure);
  return format(value * scale);
}
