<script lang="ts">
  import type { Chart, ChartConfiguration, ChartDataset } from 'chart.js';
  import type { AnnotationOptions } from 'chartjs-plugin-annotation';
  import { formatCount, formatDateTime } from '../format.ts';
  import { period } from '../state/period.svelte.ts';
  import { theme } from '../state/theme.svelte.ts';
  import Canvas from './Canvas.svelte';
  import Legend from './Legend.svelte';
  import { axis, colorOf, tooltipStyle, valueAxis } from './style.ts';
  import { aroundLonePoint, timeTicks } from './time-ticks.ts';
  import type { Format, Series, Threshold, TimePoint } from './types.ts';

  interface Props {
    label: string;
    series: readonly Series[];
    format?: Format;
    thresholds?: readonly Threshold[];
    stacked?: boolean;
    height?: number;
  }

  const { label, series, format = formatCount, thresholds = [], stacked = false, height = 200 }: Props = $props();

  const PIXELS_PER_TICK = 90;
  const HALF_A_LABEL = 26;
  let dragging = $state(false);
  let shown: ChartConfiguration<'line', unknown[]> | undefined;

  function dataset({ label, points, color }: Series, position: number): ChartDataset<'line', unknown[]> {
    const line = colorOf(color ?? position);
    const isAlone = (at: number): boolean => (points[at - 1]?.y ?? points[at + 1]?.y ?? null) === null;
    return {
      label,
      data: points.map(({ x, y }) => ({ x, y })),
      borderColor: line,
      backgroundColor: `${line}${stacked ? '66' : '22'}`,
      pointBackgroundColor: line,
      fill: stacked ? 'stack' : series.length <= 2 && 'origin',
      borderWidth: 1.5,
      borderJoinStyle: 'round',
      pointRadius: points.map((_, at) => (isAlone(at) ? 2.5 : 0)),
      pointHoverRadius: 3,
    };
  }

  function thresholdLine({ value, label, tone = 'danger' }: Threshold, position: number): AnnotationOptions {
    const color = colorOf(tone);
    return {
      type: 'line',
      // Its label must not hide the curve.
      drawTime: 'beforeDatasetsDraw',
      scaleID: 'y',
      value,
      borderColor: color,
      borderWidth: 1.25,
      borderDash: [5, 4],
      label: {
        display: true,
        content: label,
        // Apart from each other, and off the latest values.
        position: position % 2 === 0 ? 'start' : '75%',
        color: theme.token('text'),
        backgroundColor: theme.token('surface'),
        padding: 3,
        font: { weight: 500 },
      },
    };
  }

  const release = (): void => void (dragging = false);

  function zoomed({ chart }: { chart: Chart }): void {
    period.choose({ from: chart.scales.x.min, to: chart.scales.x.max });
  }

  function configure(): ChartConfiguration<'line', unknown[]> {
    const x = axis(false);
    // A chart that has nothing of the chosen time, as of an alarm's latest values, keeps to its own.
    const isInRange = ({ x }: TimePoint): boolean => !!period.range && x >= period.range.from && x <= period.range.to;
    const range = series.some(({ points }) => points.some(isInRange)) ? period.range : aroundLonePoint(series);
    let formatTick: Format = String;
    return {
      type: 'line',
      data: { datasets: series.map(dataset) },
      options: {
        parsing: false,
        interaction: { mode: 'index', intersect: false },
        scales: {
          x: {
            ...x,
            type: 'linear',
            bounds: 'data',
            min: range?.from,
            max: range?.to,
            // Fixed room for the outer labels, or a live chart would change its width as they pass its ends.
            afterFit: (scale) => void (scale.paddingLeft = scale.paddingRight = HALF_A_LABEL),
            afterBuildTicks(scale) {
              const ticks = timeTicks(scale.min, scale.max, scale.chart.width / PIXELS_PER_TICK);
              scale.ticks = series.some(({ points }) => points.length > 0)
                ? ticks.values.map((value) => ({ value }))
                : [];
              formatTick = ticks.format;
            },
            ticks: { ...x.ticks, callback: (value) => formatTick(Number(value)) },
          },
          y: { ...valueAxis(format), stacked, grace: thresholds.length > 0 ? '8%' : 0 },
        },
        plugins: {
          tooltip: {
            ...tooltipStyle(),
            filter: ({ parsed }) => parsed.y !== null,
            callbacks: {
              title: (items) => items.slice(0, 1).map(({ parsed }) => formatDateTime(parsed.x ?? NaN)),
              label: ({ dataset, parsed }) => `${dataset.label}: ${format(parsed.y ?? 0)}`,
            },
          },
          annotation: { annotations: thresholds.map(thresholdLine) },
          zoom: {
            limits: { x: { minRange: 10 } },
            zoom: {
              mode: 'x',
              drag: { enabled: true, threshold: 8, backgroundColor: `${colorOf('accent')}2e` },
              onZoomComplete: zoomed,
            },
          },
        },
      },
    };
  }

  // New data would move the axis under a drag.
  const config = $derived.by(() => (shown = dragging && shown ? shown : configure()));
</script>

<svelte:window onclick={release} oncontextmenu={release} onpointercancel={release} />

<div class="chart" role="presentation" onpointerdown={({ button }) => (dragging = button === 0)}>
  <Canvas {label} {config} {height} />
  <Legend {series} />
</div>

<style>
  .chart {
    display: flex;
    flex-direction: column;
    height: 100%;
    cursor: crosshair;
  }
</style>
