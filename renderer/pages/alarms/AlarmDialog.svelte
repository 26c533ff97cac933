<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import { Banner, call, current, Dialog, Field, formatDuration, poll, toast } from '../../lib/index.ts';
  import ActionChoices from './ActionChoices.svelte';
  import AlarmChart from './AlarmChart.svelte';
  import { formatSample, numberOf, type AlarmId, type Draft } from './model.ts';
  import VariableTree from './VariableTree.svelte';

  interface Props {
    initial: Draft;
    /** The alarm to change, if it is not a new one. */
    id?: AlarmId;
    onsaved: (id: AlarmId) => void;
    onclose: () => void;
  }

  const { initial, id, onsaved, onclose }: Props = $props();

  const SIDES = [
    { side: 'rising', word: 'Rising' },
    { side: 'falling', word: 'Falling' },
  ] as const;
  /** A file is read again for each preview, which half-typed text must not set off. */
  const TYPING_MS = 300;

  const { session } = current;
  const draft = $state(untrack(() => structuredClone(initial) as { -readonly [Key in keyof Draft]: Draft[Key] }));

  const samplingOf = (): Pick<Draft, 'variable' | 'interval' | 'isDelta'> => ({
    variable: draft.variable,
    interval: draft.interval,
    isDelta: draft.isDelta,
  });
  let sampling = $state.raw(samplingOf());
  $effect(() => {
    const typed = samplingOf();
    const timer = setTimeout(() => (sampling = typed), TYPING_MS);
    return () => clearTimeout(timer);
  });

  const preview = poll(
    async () => {
      const asked = sampling;
      if (!asked.variable || !(asked.interval >= 1)) return undefined;
      return { ...asked, ...(await call('alarms.preview', { session, ...asked })) };
    },
    { every: 500 },
  );
  onDestroy(() => call('alarms.endPreview', { session }).catch(() => undefined));
  const trapProblem = poll(() => call('alarms.trapProblem', { session }), { every: Infinity });

  const seen = $derived(preview.error ? undefined : preview.value);
  const placeholder = $derived.by(() => {
    if (!seen) return preview.error ?? 'Choose a variable to see its recent values.';
    if (seen.reading) return 'Reading the file…';
    if (seen.points.length > 0) return `The probe has no ${seen.variable}.`;
    return current.state === 'running'
      ? 'Waiting for the first values…'
      : `The capture holds no whole interval of ${formatDuration(seen.interval)}.`;
  });

  function hintOf(threshold: string): string | undefined {
    const value = numberOf(threshold);
    if (!seen || seen.unit === 'none') return undefined;
    const typed = seen.isDelta ? `${seen.unit} in ${formatDuration(seen.interval)}` : seen.unit;
    return Number.isFinite(value) ? `${typed}, or ${formatSample(seen, value)}` : typed;
  }

  function pick(variable: string, isCounter: boolean): void {
    Object.assign(draft, { variable, isDelta: isCounter });
  }

  async function save(): Promise<void> {
    onsaved(await call('alarms.save', { session, id, ...draft }));
    toast('Alarm saved', 'success');
  }
</script>

<Dialog title={id ? 'Edit alarm' : 'New alarm'} wide {onclose} onsubmit={save}>
  <div class="editor">
    <div class="tree"><VariableTree chosen={draft.variable} onpick={pick} /></div>
    <div class="form stack">
      <div class="pair">
        <Field label="Name"><input required maxlength="119" bind:value={draft.name} /></Field>
        <Field label="Variable">
          <input class="mono" required spellcheck="false" placeholder="etherStatsPkts.1" bind:value={draft.variable} />
        </Field>
      </div>
      <div class="triple">
        <Field label="Compare">
          <select bind:value={draft.isDelta}>
            <option value={true}>Its change</option>
            <option value={false}>Its value</option>
          </select>
        </Field>
        <Field label="Every (seconds)">
          <input type="number" min="1" max="2147483647" required bind:value={draft.interval} />
        </Field>
        <Field label="First sample may fire">
          <select bind:value={draft.startup}>
            <option value="rising">Rising</option>
            <option value="falling">Falling</option>
            <option value="either">Either</option>
          </select>
        </Field>
      </div>
      <AlarmChart alarm={{ ...draft, unit: 'none', ...seen }} points={seen?.points ?? []} {placeholder} height={150} />
      {#each SIDES as { side, word } (side)}
        <div class="pair side">
          <Field label="{word} threshold" hint={hintOf(draft[side].threshold)}>
            <input required inputmode="numeric" maxlength="40" bind:value={draft[side].threshold} />
          </Field>
          <ActionChoices
            label="When {side}"
            actions={draft[side]}
            onchange={(actions) => Object.assign(draft[side], actions)}
          />
        </div>
      {/each}
      {#if trapProblem.value && (draft.rising.trap || draft.falling.trap)}
        <Banner tone="warning">{trapProblem.value}</Banner>
      {/if}
    </div>
  </div>
</Dialog>

<style>
  .editor {
    display: grid;
    grid-template-columns: 270px minmax(0, 1fr);
    gap: 18px;
  }

  /* The form sets the height, and the tree scrolls within it. */
  .tree {
    position: relative;
  }

  .form {
    gap: 10px;
  }

  .pair,
  .triple {
    display: grid;
    grid-template-columns: 190px minmax(0, 1fr);
    gap: 12px;
    align-items: start;
  }

  .triple {
    grid-template-columns: repeat(3, minmax(0, 1fr));
  }

  .side :global([role='group']) {
    margin-top: 28px;
  }
</style>
