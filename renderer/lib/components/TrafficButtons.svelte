<script lang="ts">
  import { trafficActions } from '../traffic-actions.ts';
  import type { TrafficSubject } from '../types.ts';
  import Button from './Button.svelte';

  const { equation, watch }: Pick<TrafficSubject, 'equation' | 'watch'> = $props();
</script>

{#each trafficActions(equation, watch) as { label, icon, href } (label)}
  <Button {icon} {href}>{label}</Button>
{/each}
