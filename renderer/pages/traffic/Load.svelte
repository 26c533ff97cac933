<script lang="ts">
  import { Meter, Sparkline, type ChartColor } from '../../lib/index.ts';

  interface Props {
    row: { readonly trend?: readonly number[]; readonly octets: number };
    /** What a full bar stands for. */
    whole: number;
    bare?: boolean;
    color?: ChartColor;
  }

  const { row, whole, bare = false, color }: Props = $props();
  const POINTS = 30;
</script>

{#if row.trend}
  <Sparkline
    values={[...Array<null>(Math.max(0, POINTS - row.trend.length)).fill(null), ...row.trend]}
    height={18}
    {color}
  />
{:else}
  <Meter share={row.octets / (whole || 1)} {bare} {color} />
{/if}
