/** A place in the palette, or a meaning. */
export type ChartColor = number | 'accent' | 'good' | 'warning' | 'danger' | 'muted';

export const PALETTE_SIZE = 8;

export const tokenOf = (color: ChartColor): string =>
  typeof color === 'number' ? `series-${color % PALETTE_SIZE}` : color;
