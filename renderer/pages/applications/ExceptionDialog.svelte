<script lang="ts">
  import { untrack } from 'svelte';
  import { call, current, Dialog, Field, Switch, toast } from '../../lib/index.ts';
  import { MEASURE_WORDS, Orientation, type Settings } from './model.ts';

  interface Props {
    choices: Settings['choices'];
    /** The exception to change, if it is not a new one. */
    exception?: Settings['exceptions'][number];
    onclose: () => void;
  }

  const { choices, exception, onclose }: Props = $props();

  const USUAL_THRESHOLDS: Record<number, number> = { 1: 1000, 2: 1000, 3: 10_000 };
  const [first, given] = untrack(() => [[...choices], exception] as const);

  let choice = $state.raw(first[0]);
  let comparison = $derived(given?.comparison ?? (choice.orientation === Orientation.throughput ? 'less' : 'greater'));
  let threshold = $derived(given?.threshold ?? USUAL_THRESHOLDS[choice.orientation]);
  let onFailure = $state(given?.onFailure ?? true);
  const words = $derived(MEASURE_WORDS[choice.orientation]);

  async function save(): Promise<void> {
    const { app, orientation } = choice;
    const rule = { app, orientation, number: given?.number, comparison, threshold, onFailure };
    await call('applications.saveException', { session: current.session, ...rule });
    toast('Exception saved', 'success');
  }
</script>

<Dialog
  title={given ? 'Edit exception' : 'Add exception'}
  subtitle="Sends a notification when a transaction ends badly"
  {onclose}
  onsubmit={save}
>
  <Field label="Application">
    <select bind:value={choice} disabled={first.length === 1}>
      {#each first as other (`${other.app}.${other.orientation}`)}
        <option value={other}>{other.name}: {MEASURE_WORDS[other.orientation].metric.toLowerCase()}</option>
      {/each}
    </select>
  </Field>
  <div class="fields">
    <Field label="When the {words.metric.toLowerCase()} is">
      <select bind:value={comparison}>
        <option value="greater">above</option>
        <option value="less">below</option>
        <option value="none">anything (failures only)</option>
      </select>
    </Field>
    <Field label="Threshold ({words.unit})">
      <input type="number" min="0" max="4294967295" required disabled={comparison === 'none'} bind:value={threshold} />
    </Field>
  </div>
  <Switch bind:checked={onFailure} label="Also when a {words.one} fails" />
</Dialog>
