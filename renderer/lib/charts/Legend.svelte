<script lang="ts">
  import type { ChartColor } from './colors.ts';
  import Swatch from './Swatch.svelte';

  const { series }: { series: readonly { label: string; color?: ChartColor }[] } = $props();
</script>

{#if series.length > 1}
  <div class="legend muted">
    {#each series as { label, color }, position (position)}
      <span class="row"><Swatch color={color ?? position} /><span class="truncate">{label}</span></span>
    {/each}
  </div>
{/if}

<style>
  .legend {
    display: flex;
    flex-wrap: wrap;
    justify-content: center;
    gap: 2px 16px;
    font-size: 12px;
  }

  .row {
    gap: 6px;
  }
</style>
