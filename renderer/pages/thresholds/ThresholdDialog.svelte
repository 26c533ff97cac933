<script lang="ts">
  import { untrack } from 'svelte';
  import { call, current, Dialog, Field, Switch, toast } from '../../lib/index.ts';
  import type { ThresholdRow } from './model.ts';

  interface Props {
    counters: readonly string[];
    /** The threshold to change, if it is not a new one. */
    row?: ThresholdRow;
    onclose: () => void;
  }

  const { counters, row, onclose }: Props = $props();
  const [first, given] = untrack(() => [counters[0], row] as const);
  const isVlan = current.sourceInfo?.vlan !== undefined;

  let counter = $state(first);
  let description = $state(given?.description ?? '');
  let on = $state(given?.threshold !== 'off');
  let threshold = $state(typeof given?.threshold === 'number' ? given.threshold : 0);
  let sampleType = $state(given?.sampleType ?? 'delta');
  let everywhere = $state(!isVlan && (given?.everywhere ?? true));

  async function save(): Promise<void> {
    const rule = { counter, description, sampleType, everywhere, threshold: on ? threshold : ('off' as const) };
    await call('alarms.saveThreshold', { ...current.scope, ...rule });
    toast('Threshold saved', 'success');
  }
</script>

<Dialog title={given ? 'Edit threshold' : 'Add threshold'} {onclose} onsubmit={save}>
  <Field label="Counter">
    <select bind:value={counter} disabled={given !== undefined}>
      {#each counters as name (name)}<option>{name}</option>{/each}
    </select>
  </Field>
  <Field label="Description" hint="Sent in the trap">
    <input maxlength="255" placeholder={counter} bind:value={description} />
  </Field>
  <div class="fields">
    <Field label="Compare">
      <select bind:value={sampleType} disabled={!on}>
        <option value="delta">Its growth in the quarter</option>
        <option value="absolute">Its value</option>
      </select>
    </Field>
    <Field label="Alert above">
      <input type="number" min="0" max="2147483647" required disabled={!on} bind:value={threshold} />
    </Field>
  </div>
  <Field label="Applies to">
    <select bind:value={everywhere} disabled={isVlan}>
      <option value={true}>All interfaces and files</option>
      <option value={false}>Only {current.sourceInfo?.name}</option>
    </select>
  </Field>
  {#if given}<Switch bind:checked={on} label="Watch this counter" />{/if}
</Dialog>
