<script lang="ts">
  import type { Host } from '../../../core/api/features/connections/rows.ts';
  import { Badge } from '../../lib/index.ts';

  /** `brief` shows the address only where there is no name, and of this machine only that. */
  const { host, brief = false }: { host: Host; brief?: boolean } = $props();
</script>

<span class="row" title={host.name ? `${host.name} (${host.address})` : host.address}>
  {#if !brief || host.role !== 'self'}<span class="truncate">
      {#if host.name}{host.name}{/if}
      {#if !host.name || !brief}<span class="mono" class:muted={host.name}>{host.address}</span>{/if}
    </span>{/if}
  {#if host.role}<Badge tone={host.role === 'self' ? 'accent' : 'neutral'}>
      {host.role === 'self' ? 'this machine' : 'gateway'}
    </Badge>{/if}
</span>

<style>
  .row {
    gap: 6px;
  }

  .muted {
    margin-left: 4px;
  }
</style>
