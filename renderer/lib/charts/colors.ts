/** A place in the palette, or a meaning. */
export type ChartColor = number | 'accent' | 'good' | 'warning' | 'danger' | 'muted';

export const PALETTE_SIZE = 8;

/** The tones of text are dark enough to read, which makes them muddy as areas. */
const FILLS: Partial<Record<ChartColor, string>> = { good: 'series-4', warning: 'series-2', danger: 'danger-fill' };

export const tokenOf = (color: ChartColor): string =>
  typeof color === 'number' ? `series-${color % PALETTE_SIZE}` : (FILLS[color] ?? color);
