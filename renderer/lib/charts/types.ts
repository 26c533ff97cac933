import type { ChartColor } from './colors.ts';

export type Format = (value: number) => string;

export interface TimePoint {
  /** Milliseconds since 1970. */
  readonly x: number;
  /** `null` leaves a gap: nothing was measured. */
  readonly y: number | null;
}

export interface Series {
  readonly label: string;
  readonly points: readonly TimePoint[];
  readonly color?: ChartColor;
}

export interface Threshold {
  readonly value: number;
  readonly label: string;
  readonly tone?: ChartColor;
}

export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

export interface BarSeries {
  readonly label: string;
  readonly values: readonly number[];
  readonly color?: ChartColor;
  /** A colour for each bar. */
  readonly colors?: readonly ChartColor[];
}

export interface Share {
  readonly label: string;
  readonly value: number;
  /** Gives the entry its "Show packets" and "Keep these packets". */
  readonly equation?: string;
}

export interface Ranked {
  /** One host, or the two of a conversation. */
  readonly ends: readonly { readonly address: string; readonly name: string }[];
  readonly protocol?: string;
  readonly value: number;
}
