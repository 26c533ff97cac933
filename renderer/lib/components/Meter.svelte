<script lang="ts">
  import { tokenOf, type ChartColor } from '../charts/colors.ts';
  import { formatPercent } from '../format.ts';

  interface Props {
    /** From 0 to 1. */
    share: number;
    color?: ChartColor;
    /** Leaves out the percentage. */
    bare?: boolean;
  }

  const { share, color = 0, bare = false }: Props = $props();
  const width = $derived(share > 0 ? `max(2px, ${Math.min(1, share) * 100}%)` : '0');
</script>

<span class="meter row">
  <span class="track"><span style:width style:background="var(--{tokenOf(color)})"></span></span>
  {#if !bare}<span class="percent number muted">{formatPercent(share)}</span>{/if}
</span>

<style>
  .meter {
    width: 100%;
  }

  .track {
    display: flex;
    flex: 1;
    min-width: 24px;
    height: 6px;
    border-radius: 3px;
    background: color-mix(in srgb, var(--series-7) 18%, transparent);
  }

  .track span {
    border-radius: inherit;
  }

  .percent {
    width: 42px;
    font-size: 12px;
  }
</style>
