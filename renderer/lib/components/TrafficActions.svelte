<script lang="ts">
  import { trafficActions } from '../traffic-actions.ts';
  import type { TrafficSubject } from '../types.ts';
  import Menu from './Menu.svelte';

  const { name, equation, span, watch, more = [], tabindex }: TrafficSubject & { tabindex?: number } = $props();
  const items = $derived([...trafficActions(equation, watch, span), ...more]);
</script>

{#if items.length > 0}<Menu label="Actions for {name}" {items} {tabindex} />{/if}
