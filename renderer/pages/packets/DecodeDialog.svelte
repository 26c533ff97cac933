<script lang="ts">
  import { Async, call, Dialog, formatCount, poll } from '../../lib/index.ts';
  import type { Origin } from './types.ts';

  const { origin, number, onclose }: { origin: Origin; number: number; onclose: () => void } = $props();

  const decode = poll(() => call('packets.decode', { ...origin, number }), { every: Infinity });
</script>

<Dialog title="Packet {formatCount(number)}" subtitle="As tshark decodes it on its own" wide {onclose}>
  <Async of={decode}>
    {#snippet children(text)}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
      <pre tabindex="0">{text}</pre>
    {/snippet}
  </Async>
</Dialog>

<style>
  pre {
    max-height: calc(100vh - 160px);
    margin: 0;
    padding: 10px 12px;
    overflow: auto;
    border-radius: var(--radius-small);
    background: var(--surface-2);
  }
</style>
