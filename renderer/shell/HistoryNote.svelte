<script lang="ts">
  import { Banner, Button, call, current, period, poll } from '../lib/index.ts';
  import { formatAge } from '../lib/components/Limits.svelte';

  const status = poll(() => call('history.status', {}), { every: 5000 });

  async function answer(on: boolean): Promise<void> {
    if (!on) await call('history.configure', { settings: { on } });
    await call('history.acknowledge', {});
    status.refresh();
  }
</script>

{#if status.value?.problem}
  <Banner tone="warning">{status.value.problem}</Banner>
{:else if status.value?.needsNotice}
  <Banner>
    Remora keeps a history for {formatAge(status.value.settings.seconds)}: which hosts and programs talked to which
    sites, but not what they said. It stays on this computer, for you alone. Erase it on the start page.
    {#snippet actions()}
      <Button small onclick={() => answer(false)}>Turn off</Button>
      <Button small variant="primary" onclick={() => answer(true)}>OK</Button>
    {/snippet}
  </Banner>
{:else if status.value?.settings.on === false && period.range && !current.isHistory}
  <Banner>
    The history is off, so only the last minutes can be looked back on.
    {#snippet actions()}
      <Button small onclick={() => call('history.configure', { settings: { on: true } }).then(status.refresh)}>
        Turn on
      </Button>
    {/snippet}
  </Banner>
{/if}
