export {
  formatBitRate,
  formatBytes,
  formatCount,
  formatDuration,
  formatPacketRate,
  plural,
} from '../../core/base/text/units.ts';

/** `share` runs from 0 to 1. A share that isn't zero never reads as zero. */
export function formatPercent(share: number): string {
  if (!Number.isFinite(share) || share === 0) return '0%';
  if (share > 0 && share < 0.001) return '<0.1%';
  return `${(share * 100).toFixed(share >= 0.9995 ? 0 : 1)}%`;
}

function clock(options: Intl.DateTimeFormatOptions): (epochMs: number) => string {
  let format: Intl.DateTimeFormat | undefined;
  return (epochMs) => {
    format ??= new Intl.DateTimeFormat(undefined, { ...options, hourCycle: 'h23' });
    // A damaged capture can hold times that no calendar has.
    return Number.isNaN(new Date(epochMs).getTime()) ? '–' : format.format(epochMs);
  };
}

export const formatTime = clock({ timeStyle: 'medium' });
export const formatMinute = clock({ timeStyle: 'short' });
export const formatDate = clock({ dateStyle: 'medium' });
export const formatDateTime = clock({ dateStyle: 'medium', timeStyle: 'medium' });
export const formatDay = clock({ month: 'short', day: 'numeric' });

/** Names a day once, and seconds only where the range is short. */
export function formatRange({ from, to }: { from: number; to: number }): string {
  const time = to - from < 3_600_000 && (from % 60_000 !== 0 || to % 60_000 !== 0) ? formatTime : formatMinute;
  const secondDay = formatDate(from) === formatDate(to) ? '' : `${formatDay(to)}, `;
  return `${formatDay(from)}, ${time(from)} – ${secondDay}${time(to)}`;
}

const MAKERS = new Map([
  ['window', 'You'],
  ['monitor', 'Remora'],
  ['', 'An SNMP manager'],
]);

/** Who made a row, by its owner. */
export const makerOf = (owner: string): string => MAKERS.get(owner) ?? owner;
