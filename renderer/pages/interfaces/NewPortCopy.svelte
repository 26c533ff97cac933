<script lang="ts">
  import { onDestroy } from 'svelte';
  import { messageOf } from '../../../core/base/errors.ts';
  import type { Port } from '../../../core/api/features/interfaces/port-copy.ts';
  import { Banner, call, Dialog, Field, toast, type InputOf } from '../../lib/index.ts';
  import { DIRECTIONS } from './directions.ts';

  const { ports, onadded, onclose }: { ports: readonly Port[]; onadded: () => void; onclose: () => void } = $props();

  const draft = $state<InputOf<'interfaces.addPortCopies'>>({ from: [], to: [], direction: 'copyBoth' });
  const interfaces = $derived(ports.filter(({ isVlan }) => !isVlan));

  let isShown = true;
  onDestroy(() => (isShown = false));

  function choose(end: 'from' | 'to', ifIndex: number, chosen: boolean): void {
    draft[end] = chosen ? [...draft[end], ifIndex] : draft[end].filter((other) => other !== ifIndex);
  }

  async function add(): Promise<void> {
    try {
      await call('interfaces.addPortCopies', draft);
      onadded();
    } catch (error) {
      if (isShown) throw error;
      // The first capture opens the live session, and the page is drawn anew without this dialog.
      toast(messageOf(error), 'error');
    }
  }
</script>

{#snippet choices(legend: string, end: 'from' | 'to', offered: readonly Port[])}
  <fieldset>
    <legend>{legend}</legend>
    {#each offered as { ifIndex, name } (ifIndex)}
      <label class="row">
        <input
          type="checkbox"
          onchange={({ currentTarget }) => choose(end, ifIndex, currentTarget.checked)}
          disabled={draft[end === 'to' ? 'from' : 'to'].includes(ifIndex)}
        />
        <span class="truncate">{name}</span>
      </label>
    {/each}
  </fieldset>
{/snippet}

<Dialog
  title="New port copy"
  subtitle="Capture starts on each interface that you pick."
  submitLabel="Start copying"
  submitDisabled={draft.from.length === 0 || draft.to.length === 0}
  {onclose}
  onsubmit={add}
>
  <div class="stack">
    {#if interfaces.length < 2}<Banner tone="warning">A copy needs two Ethernet interfaces that are up.</Banner>{/if}
    <div class="fields">
      {@render choices('From', 'from', ports)}
      {@render choices('To', 'to', interfaces)}
    </div>
    <Field label="Copy">
      <select bind:value={draft.direction}>
        {#each Object.entries(DIRECTIONS) as [value, label] (value)}<option {value}>{label}</option>{/each}
      </select>
    </Field>
  </div>
</Dialog>

<style>
  fieldset {
    display: grid;
    gap: 6px;
    min-width: 0;
    max-height: 220px;
    margin: 0;
    padding: 10px 12px;
    overflow-y: auto;
    border: 1px solid var(--border);
    border-radius: 8px;
  }
</style>
