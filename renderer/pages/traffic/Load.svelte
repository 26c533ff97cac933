<script lang="ts">
  import { Meter, Sparkline, type ChartColor } from '../../lib/index.ts';

  interface Props {
    row: { readonly trend?: readonly number[]; readonly octets: number };
    /** What a full bar stands for. */
    whole: number;
    bare?: boolean;
    color?: ChartColor;
    height?: number;
  }

  const { row, whole, bare = false, color, height = 18 }: Props = $props();
  const POINTS = 30;
</script>

{#if row.trend}
  <Sparkline
    values={[...Array<number>(Math.max(0, POINTS - row.trend.length)).fill(0), ...row.trend]}
    {height}
    {color}
  />
{:else}
  <Meter share={row.octets / (whole || 1)} {bare} {color} />
{/if}
