<script lang="ts">
  import File from '@lucide/svelte/icons/file';
  import { Button, call, Card, poll } from '../../lib/index.ts';
  import { openPath } from '../../lib/state/sessions.svelte.ts';

  const recent = poll(() => call('sessions.recent', {}), { every: Infinity });

  async function forget(): Promise<void> {
    await call('sessions.forgetRecent', {});
    recent.refresh();
  }
</script>

{#if recent.value?.length}
  <Card title="Recent files">
    {#snippet actions()}<Button variant="ghost" small onclick={forget}>Clear</Button>{/snippet}
    {#each recent.value as { path, name } (path)}
      <button type="button" class="row" title={path} onclick={() => openPath(path)}>
        <File size={14} color="var(--muted)" /><span class="truncate">{name}</span>
      </button>
    {/each}
  </Card>
{/if}

<style>
  button {
    width: calc(100% + 16px);
    height: 28px;
    margin: 0 -8px;
    padding: 0 8px;
    border: 0;
    border-radius: var(--radius-small);
    background: none;
    cursor: pointer;
  }

  button:hover {
    background: var(--hover);
  }
</style>
