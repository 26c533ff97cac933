<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import Square from '@lucide/svelte/icons/square';
  import { Badge, Button, call, current, poll } from '../../lib/index.ts';

  const interfaces = poll(() => call('sessions.interfaces', {}), { every: 2000 });
  const shown = $derived(interfaces.value?.find(({ ifIndex }) => ifIndex === current.source));

  async function switchCapture(
    operation: 'sessions.startCapture' | 'sessions.stopCapture',
    name: string,
  ): Promise<void> {
    await call(operation, { name });
    interfaces.refresh();
  }
</script>

{#if shown}
  {@const { name, state, problem } = shown}
  {#if problem}<Badge tone="warning" title={problem}>
      {state === 'waiting' ? `Waiting for ${name}` : 'Capture failed'}
    </Badge>{/if}
  {#if state === 'idle' || state === 'failed'}
    <Button variant="primary" icon={Play} onclick={() => switchCapture('sessions.startCapture', name)}>Resume</Button>
  {:else}
    <Button icon={Square} onclick={() => switchCapture('sessions.stopCapture', name)}>Stop capturing</Button>
  {/if}
{/if}
