<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Send from '@lucide/svelte/icons/send';
  import { Badge, Button, Card, Empty, formatCount, plural } from '../../lib/index.ts';
  import RemoveButton from './RemoveButton.svelte';
  import TargetDialog from './TargetDialog.svelte';
  import type { PartProps } from './types.ts';

  const { status, change }: PartProps = $props();

  let adding = $state(false);

  const subtitle = $derived(
    status.suppressed > 0
      ? `${plural(status.suppressed, 'notification')} held back by the rate limit`
      : 'Where alarms and link changes are sent',
  );
</script>

<Card title="Trap targets" {subtitle} span={6} flush>
  {#snippet actions()}
    <Button small icon={Plus} onclick={() => (adding = true)}>Add target</Button>
  {/snippet}
  {#if status.targets.length === 0}
    <Empty icon={Send} title="No trap targets" text="Add your manager's address to have it told when an alarm fires." />
  {:else}
    <table class="plain">
      <thead><tr><th>Address</th><th class="number">Sent</th><th class="number">Actions</th></tr></thead>
      <tbody>
        {#each status.targets as target, i (i)}
          <tr>
            <td>
              <div class="address mono">{target.address}</div>
              <div class="muted">{target.form}</div>
              {#if target.problem}<div class="problem">{target.problem}</div>{/if}
            </td>
            <td class="number">
              {#if target.failed}<Badge tone="danger">{formatCount(target.failed)} failed</Badge>{/if}
              {formatCount(target.sent ?? 0)}
            </td>
            <td class="number">
              <RemoveButton
                entry={target}
                name={target.address}
                consequence="It gets no more notifications."
                {change}
              />
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
</Card>

{#if adding}<TargetDialog {status} {change} onclose={() => (adding = false)} />{/if}

<style>
  .address {
    overflow-wrap: anywhere;
  }

  .problem {
    color: var(--danger);
  }
</style>
