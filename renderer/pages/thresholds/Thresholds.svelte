<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil';
  import Plus from '@lucide/svelte/icons/plus';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { Async, Badge, Button, call, Card, confirm, current, Empty } from '../../lib/index.ts';
  import { formatCount, formatDateTime, poll, Switch } from '../../lib/index.ts';
  import type { ThresholdRow } from './model.ts';
  import ThresholdDialog from './ThresholdDialog.svelte';

  const thresholds = poll(() => call('alarms.thresholds', current.scope));
  let editing = $state.raw<{ counters: readonly string[]; row?: ThresholdRow }>();

  const name = $derived(current.sourceInfo?.name);

  function originOf({ origin, everywhere }: ThresholdRow): string {
    if (origin !== 'window') return origin === 'config' ? 'Config file' : 'Default';
    return everywhere ? 'You, for all' : 'You, for this one';
  }

  async function setTrap({ counter }: ThresholdRow, enabled: boolean): Promise<void> {
    await call('alarms.setThresholdTrap', { ...current.scope, counter, enabled });
    thresholds.refresh();
  }

  async function reset({ counter, description }: ThresholdRow): Promise<void> {
    const text = 'If there is a default for this counter, or a threshold for all interfaces, that applies again.';
    if (!(await confirm({ title: `Remove “${description}”?`, text, action: 'Remove', danger: true }))) return;
    await call('alarms.resetThreshold', { ...current.scope, counter });
    thresholds.refresh();
  }
</script>

<Async of={thresholds}>
  {#snippet children({ counters, rows })}
    {@const unused = counters.filter((counter) => !rows.some((row) => row.counter === counter))}
    <Card title={name} subtitle="Each is counted, and can send a trap, at most once in a quarter of an hour" flush>
      {#snippet actions()}
        <Button
          variant="primary"
          icon={Plus}
          disabled={!unused.length}
          onclick={() => (editing = { counters: unused })}
        >
          Add threshold
        </Button>
      {/snippet}
      {#if rows.length === 0}
        <Empty title="No thresholds" text="A VLAN has only those that you add for it." />
      {:else}
        <table class="plain">
          <thead>
            <tr>
              <th>Counter</th>
              <th class="number">Alert above</th>
              <th class="number">This quarter</th>
              <th class="number">Crossings</th>
              <th class="last">Last crossing</th>
              <th>Trap</th>
              <th>Set by</th>
              <th class="number">Change</th>
            </tr>
          </thead>
          <tbody>
            {#each rows as row (row.counter)}
              <tr>
                <td>
                  {#if row.description !== row.counter}<div class="description">{row.description}</div>{/if}
                  <div class="mono" class:muted={row.description !== row.counter}>{row.counter}</div>
                </td>
                <td class="number">
                  {#if row.threshold === 'off'}<Badge>Off</Badge>{:else}{formatCount(row.threshold)}{/if}
                </td>
                <td class="number">
                  {#if row.crossed}<Badge tone="danger">Crossed</Badge>{/if}
                  {#if !row.visible}<span class="muted">not visible here</span>{:else}{row.measured === undefined
                      ? '–'
                      : formatCount(row.measured)}{/if}
                </td>
                <td class="number">{formatCount(row.crossings)}</td>
                <td class="last">{row.lastCrossed === undefined ? '–' : formatDateTime(row.lastCrossed)}</td>
                <td>
                  <Switch
                    bare
                    label="Trap for {row.description}"
                    checked={row.trap}
                    disabled={row.threshold === 'off'}
                    onchange={(enabled) => setTrap(row, enabled)}
                  />
                </td>
                <td class="muted">{originOf(row)}</td>
                <td class="number">
                  {#if row.origin === 'window'}
                    <Button
                      small
                      variant="ghost"
                      icon={Trash}
                      label="Remove {row.description}"
                      onclick={() => reset(row)}
                    />
                  {/if}
                  {#if row.origin !== 'config'}
                    <Button
                      small
                      variant="ghost"
                      icon={Pencil}
                      label="Edit {row.description}"
                      onclick={() => (editing = { counters: [row.counter], row })}
                    />
                  {/if}
                </td>
              </tr>
            {/each}
          </tbody>
        </table>
      {/if}
    </Card>
  {/snippet}
</Async>

{#if editing}
  <ThresholdDialog
    {...editing}
    onclose={() => {
      editing = undefined;
      thresholds.refresh();
    }}
  />
{/if}

<style>
  .description {
    overflow-wrap: anywhere;
  }

  td {
    padding-block: 7px;
  }

  table.plain .last {
    padding-left: 28px;
  }
</style>
