import type { Chart, ChartConfiguration, ChartDataset, ChartOptions, PointStyle } from 'chart.js';
import { axis, colorOf, tooltipStyle, valueAxis } from '../../../lib/charts/style.ts';
import { formatBitRate, formatBytes, formatCount, type OutputOf } from '../../../lib/index.ts';
import { type Mark, MARKS } from '../marks.ts';

type Connection = OutputOf<'packets.chart'>;
export type Side = Connection['sides'][number];
export type Range = { readonly min: number; readonly max: number };
type Config = ChartConfiguration<'line', unknown[]>;
type Point = { readonly x: number; readonly y: number; readonly number?: number };

/** The same for both charts, so that their times line up. */
const AXIS_WIDTH = 84;
const FEW_POINTS = 200;

/** Marks differ in shape too, and the legend has the same. */
export const SHAPES: Readonly<Record<Mark, { readonly style: PointStyle; readonly sign: string }>> = {
  reset: { style: 'rect', sign: '■' },
  missing: { style: 'triangle', sign: '▲' },
  retransmitted: { style: 'crossRot', sign: '✕' },
  fullWindow: { style: 'rect', sign: '■' },
  outOfOrder: { style: 'rectRot', sign: '◆' },
  duplicateAck: { style: 'circle', sign: '●' },
};

const secondsText = (seconds: number): string => `${Number(seconds.toFixed(6))} s`;

function options(
  range: Range,
  format: (value: number) => string,
  onzoom: (range: Range) => void,
): ChartOptions<'line'> {
  const x = axis(false);
  const onZoomComplete = ({ chart }: { chart: Chart }): void =>
    onzoom({ min: chart.scales.x.min, max: chart.scales.x.max });
  return {
    parsing: false,
    interaction: { mode: 'nearest', intersect: false },
    scales: {
      x: {
        ...x,
        ...range,
        type: 'linear',
        afterFit: (scale) => void (scale.paddingRight = 20),
        ticks: { ...x.ticks, includeBounds: false, maxTicksLimit: 9, callback: (value) => secondsText(Number(value)) },
      },
      y: { ...valueAxis(format), afterFit: (scale) => void (scale.width = AXIS_WIDTH) },
    },
    plugins: {
      tooltip: {
        ...tooltipStyle(),
        callbacks: {
          title: ([{ raw }]) => {
            const { x: time, number } = raw as Point;
            return `${number ? `Packet ${formatCount(number)}, at ` : ''}${secondsText(time)}`;
          },
          label: ({ dataset, parsed }) => `${dataset.label}: ${format(parsed.y ?? 0)}`,
        },
      },
      zoom: {
        zoom: {
          mode: 'x',
          drag: { enabled: true, threshold: 8, backgroundColor: `${colorOf('accent')}2e` },
          onZoomComplete,
        },
      },
    },
  };
}

const pointOf = ({ time, sequence, number }: Side['points'][number]): Point => ({ x: time, y: sequence, number });

function markSet(side: Side, mark: Mark): ChartDataset<'line', unknown[]> {
  const color = colorOf(MARKS[mark].tone);
  return {
    label: MARKS[mark].label,
    data: side.marked.filter((point) => point.mark === mark).map(pointOf),
    showLine: false,
    clip: 6,
    pointStyle: SHAPES[mark].style,
    pointRadius: mark === 'duplicateAck' ? 2 : 4.5,
    pointBorderWidth: mark === 'retransmitted' ? 2 : 1,
    borderColor: color,
    backgroundColor: color,
  };
}

export function sequenceChart(
  side: Side,
  range: Range,
  onzoom: (range: Range) => void,
  onpick: (number: number) => void,
): Config {
  const color = colorOf('accent');
  const line: ChartDataset<'line', unknown[]> = {
    label: 'Sequence number',
    data: side.points.map(pointOf),
    stepped: 'before',
    clip: 3,
    borderColor: color,
    backgroundColor: color,
    borderWidth: 1.5,
    pointRadius: side.points.length < FEW_POINTS ? 2 : 0,
  };
  const datasets = [...(Object.keys(side.counts) as Mark[]).map((mark) => markSet(side, mark)), line];
  const base = options(range, formatBytes, onzoom);
  Object.assign(base.scales?.y ?? {}, { beginAtZero: range.min === 0 });
  const onClick: ChartOptions<'line'>['onClick'] = ({ native }, _, chart) => {
    const [under] = native ? chart.getElementsAtEventForMode(native, 'point', { intersect: true }, false) : [];
    const number = under && (datasets[under.datasetIndex].data[under.index] as Point).number;
    if (number) onpick(number);
  };
  return { type: 'line', data: { datasets }, options: { ...base, onClick } };
}

export function throughputChart(side: Side, stepSeconds: number, range: Range, onzoom: (range: Range) => void): Config {
  const color = colorOf('accent');
  const data = [...side.rates, side.rates.at(-1) ?? 0].map((y, step): Point => ({ x: step * stepSeconds, y }));
  const line = {
    label: 'Throughput',
    data,
    stepped: 'before' as const,
    fill: 'origin',
    borderWidth: 1.5,
    pointRadius: 0,
  };
  return {
    type: 'line',
    data: { datasets: [{ ...line, borderColor: color, backgroundColor: `${color}22` }] },
    options: options(range, formatBitRate, onzoom),
  };
}
