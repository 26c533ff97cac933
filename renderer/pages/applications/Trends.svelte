<script lang="ts">
  import { Card, formatCount, formatDuration, TimeSeries, type OutputOf, type Series } from '../../lib/index.ts';
  import { formatResponsiveness, MEASURE_WORDS } from './model.ts';

  type Trend = OutputOf<'history.responseTimes'>['trend'];

  const { trend, orientation }: { trend: Trend; orientation: number } = $props();

  const words = $derived(MEASURE_WORDS[orientation]);
  const step = $derived(formatDuration(trend.step / 1000));
  const line = (
    label: string,
    key: Exclude<keyof Trend['points'][number], 'time'>,
    color: Series['color'],
  ): Series => ({
    label,
    color,
    points: trend.points.map((point) => ({ x: point.time, y: point[key] })),
  });
</script>

<Card title="{words.metric} over time" subtitle="In steps of {step}" span={6}>
  <TimeSeries
    label="{words.metric} over time"
    series={[line('Mean', 'mean', 0), line('Highest', 'max', 3)]}
    format={(value) => formatResponsiveness(orientation, value)}
    height={170}
  />
</Card>
<Card title="{words.many} over time" subtitle="Per {step}" span={6}>
  <TimeSeries
    label="{words.many} over time"
    series={[line('Failed', 'failures', 'danger'), line('Succeeded', 'successes', 0)]}
    format={formatCount}
    stacked
    height={170}
  />
</Card>
