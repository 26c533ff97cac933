<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { PortCopy } from '../../../core/api/features/interfaces/port-copy.ts';
  import { Async, Badge, Button, call, Card, formatCount, plural, poll, Switch } from '../../lib/index.ts';
  import { DIRECTIONS } from './directions.ts';
  import NewPortCopy from './NewPortCopy.svelte';

  const data = poll(() => call('interfaces.portCopies', {}));
  let adding = $state(false);

  async function allow(allowed: boolean): Promise<void> {
    await call('interfaces.allowPortCopy', { allowed });
    data.refresh();
  }

  async function remove({ from, to }: PortCopy): Promise<void> {
    await call('interfaces.removePortCopy', { from: from.ifIndex, to: to.ifIndex });
    data.refresh();
  }
</script>

<Card title="Port copy" subtitle="Mirror live traffic to another interface" span={6}>
  {#snippet actions()}
    <Button icon={Plus} disabled={!data.value?.allowed} onclick={() => (adding = true)}>New copy</Button>
  {/snippet}
  <Async of={data}>
    {#snippet children({ allowed, copies })}
      <div class="stack">
        <Switch
          checked={allowed}
          label="Allow port copy"
          hint="Remora then sends frames onto the network, also for SNMP managers with write access."
          onchange={allow}
        />
        {#each copies as copy (`${copy.from.ifIndex} ${copy.to.ifIndex}`)}
          {@const name = `${copy.from.name} → ${copy.to.name}`}
          <section aria-label={name}>
            <div class="row">
              <strong class="truncate">{name}</strong>
              <Badge tone={copy.obstacle ? 'warning' : 'good'}>{copy.obstacle ? 'Paused' : 'Copying'}</Badge>
              <span class="spacer"></span>
              <Button variant="ghost" small icon={Trash} label="Delete {name}" onclick={() => remove(copy)} />
            </div>
            <p class="muted">
              {DIRECTIONS[copy.direction]} · {plural(copy.frames, 'frame')} · {formatCount(copy.drops)} dropped at {copy
                .to.name}
              {#if copy.withheld > 0}· {formatCount(copy.withheld)} came back{/if}
              {#if copy.obstacle && allowed}· {copy.obstacle}{/if}
            </p>
            {#if copy.guessesDirection}
              <p class="muted">This system doesn't tell direction, so frames that it forwards count as received.</p>
            {/if}
          </section>
        {:else}
          {#if allowed}<p class="muted">Nothing is being copied.</p>{/if}
        {/each}
      </div>
    {/snippet}
  </Async>
</Card>

{#if adding}<NewPortCopy ports={data.value?.ports ?? []} onadded={data.refresh} onclose={() => (adding = false)} />{/if}
