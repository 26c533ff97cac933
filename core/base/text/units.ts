const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P'];

function scaled(value: number, unit: string): string {
  let step = 0;
  while (Math.abs(value) >= 999.5 && step < PREFIXES.length - 1) [value, step] = [value / 1000, step + 1];
  return `${step === 0 ? Math.round(value) : value.toPrecision(3)} ${PREFIXES[step]}${unit}`;
}

export const formatCount = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;
export const formatBytes = (bytes: number): string => scaled(bytes, 'B');
export const formatBitRate = (bitsPerSecond: number): string => scaled(bitsPerSecond, 'bit/s');

/** A rate that isn't zero never reads as zero. */
export function formatPacketRate(perSecond: number): string {
  if (perSecond > 0 && perSecond < 0.05) return '<0.1 pkt/s';
  return `${perSecond < 10 ? Number(perSecond.toFixed(1)) : formatCount(perSecond)} pkt/s`;
}

const inTwoUnits = (count: number, perLarge: number, large: string, small: string): string =>
  `${Math.floor(count / perLarge)} ${large}${count % perLarge === 0 ? '' : ` ${count % perLarge} ${small}`}`;

export function formatDuration(seconds: number): string {
  if (seconds < 0.9995) return `${Number((seconds * 1000).toPrecision(3))} ms`;
  if (seconds < 60) return `${Number(seconds.toPrecision(3))} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return inTwoUnits(whole, 60, 'min', 's');
  if (whole < 86400) return inTwoUnits(Math.floor(whole / 60), 60, 'h', 'min');
  return inTwoUnits(Math.floor(whole / 3600), 24, 'd', 'h');
}
