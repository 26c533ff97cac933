import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import annotation from 'chartjs-plugin-annotation';
import zoom from 'chartjs-plugin-zoom';
import { theme } from '../state/theme.svelte.ts';
import { tokenOf, type ChartColor } from './colors.ts';
import type { Format } from './types.ts';

Chart.register(BarController, BarElement, LineController, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, Filler, Tooltip, annotation, zoom);
Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false });
Object.assign(Chart.defaults.font, { family: "'Inter Variable', system-ui, sans-serif", size: 11 });

export const colorOf = (color: ChartColor): string => theme.token(tokenOf(color));

interface Axis {
  border: { display: boolean; color: string };
  grid: { display: boolean; color: string; drawTicks: boolean };
  ticks: { color: string; padding: number; maxRotation: number };
}

export function axis(gridLines: boolean): Axis {
  const color = theme.token('border');
  return {
    border: { display: !gridLines, color },
    grid: { display: gridLines, color, drawTicks: false },
    ticks: { color: theme.token('muted'), padding: 8, maxRotation: 0 },
  };
}

export function valueAxis(format: Format): Axis & { beginAtZero: boolean } {
  const base = axis(true);
  // Formats round, so that neighbouring ticks can read the same; only the first of those is labelled.
  const callback = (value: number, at: number, all: { value: number }[]): string | null =>
    at > 0 && format(all[at - 1].value) === format(value)
      ? null
      : format(value).replace(/(\.\d*[1-9])0+(?!\d)|\.0+(?!\d)/, '$1');
  const precision = format(0.4) === format(0) ? 0 : undefined;
  return { ...base, beginAtZero: true, ticks: Object.assign(base.ticks, { maxTicksLimit: 6, precision, callback }) };
}

export const tooltipStyle = (): Record<string, string | number> => ({
  backgroundColor: theme.token('surface'),
  borderColor: theme.token('border-strong'),
  titleColor: theme.token('text'),
  bodyColor: theme.token('text'),
  borderWidth: 1,
  padding: 9,
  boxWidth: 8,
  boxHeight: 8,
  boxPadding: 4,
});
