<script lang="ts">
  import type { GroupRow } from '../../../core/api/features/connections/rows.ts';
  import HostName from './HostName.svelte';

  const { row, brief = false }: { row: GroupRow; brief?: boolean } = $props();
</script>

{#if row.hosts?.length}
  <span class="row">
    {#each row.hosts as host, at (at)}
      {#if at > 0}<span class="muted">→</span>{/if}
      <HostName {host} brief={brief || row.hosts.length > 1} />
    {/each}
  </span>
{:else}
  <span class="truncate" class:muted={row.key === ''} title={row.label}>{row.label}</span>
{/if}
