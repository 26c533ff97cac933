/** The history counts milliseconds since 1970, in UTC, so that no time zone touches it. */
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** From `from` up to, but without, `to`. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

export const ALL_TIME: Range = { from: 0, to: Date.UTC(9999, 0) };

export const floorTo = (time: number, step: number): number => Math.floor(time / step) * step;

/** The whole steps that a range touches. */
export const widened = ({ from, to }: Range, step: number): Range => ({
  from: floorTo(Math.max(from, ALL_TIME.from), step),
  to: Math.ceil(Math.min(to, ALL_TIME.to) / step) * step,
});
