<script lang="ts">
  import File from '@lucide/svelte/icons/file';
  import { bridge, Button, call, Card, poll } from '../../lib/index.ts';
  import { openPath } from '../../lib/state/sessions.svelte.ts';

  const recent = poll(() => call('sessions.recent', {}), { every: Infinity });

  $effect(() => bridge.onNotice(({ kind }) => kind === 'recent-files-changed' && recent.refresh()));

  const forget = (): Promise<void> => call('sessions.forgetRecent', {});
</script>

{#if recent.value?.length}
  <Card title="Recent files">
    {#snippet actions()}<Button variant="ghost" small onclick={forget}>Clear</Button>{/snippet}
    <div class="list">
      {#each recent.value as { path, name } (path)}
        <button type="button" class="row" title={path} onclick={() => openPath(path)}>
          <File size={14} color="var(--muted)" /><span class="truncate">{name}</span>
        </button>
      {/each}
    </div>
  </Card>
{/if}

<style>
  .list {
    max-height: calc(8.5 * 28px);
    margin: 0 -8px;
    overflow-y: auto;
  }

  button {
    width: 100%;
    height: 28px;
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
