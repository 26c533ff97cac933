<script lang="ts">
  import Server from '@lucide/svelte/icons/server';
  import { Badge, Card, Empty, formatCount, formatDateTime } from '../../lib/index.ts';
  import type { Status } from './types.ts';

  const { status }: { status: Status } = $props();
</script>

<Card title="Managers" subtitle="Who has asked lately" flush>
  {#if status.managers.length === 0}
    <Empty
      icon={Server}
      title="No manager has asked yet"
      text={status.enabled ? 'Try the snmpwalk line above.' : 'They show here once sharing is on.'}
    />
  {:else}
    <table class="plain">
      <thead>
        <tr>
          <th>Address</th>
          <th>Version</th>
          <th>Last request</th>
          <th class="number">Reads</th>
          <th class="number">Writes</th>
          <th class="number">Refused</th>
        </tr>
      </thead>
      <tbody>
        {#each status.managers as { address, version, user, lastSeen, read, write, refused }, i (i)}
          <tr>
            <td class="mono">{address}</td>
            <td>{user ? `${version} as ${user}` : version}</td>
            <td>{formatDateTime(lastSeen)}</td>
            <td class="number">{formatCount(read)}</td>
            <td class="number">{formatCount(write)}</td>
            <td class="number">
              {#if refused > 0}<Badge tone="warning">{formatCount(refused)}</Badge>{:else}0{/if}
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
</Card>
