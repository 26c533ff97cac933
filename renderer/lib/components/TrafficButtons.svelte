<script lang="ts">
  import { trafficActions } from '../traffic-actions.ts';
  import Button from './Button.svelte';

  const { equation }: { equation: string | undefined } = $props();
</script>

{#each equation === undefined ? [] : trafficActions(equation) as { label, icon, href } (label)}
  <Button {icon} {href}>{label}</Button>
{/each}
