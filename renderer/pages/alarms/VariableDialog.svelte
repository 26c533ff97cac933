<script lang="ts">
  import { untrack } from 'svelte';
  import { call, current, Dialog, Field, formatCount, formatDuration, toast } from '../../lib/index.ts';
  import ActionChoices from './ActionChoices.svelte';
  import AlarmChart from './AlarmChart.svelte';
  import { formatSample, sampleOf, type AlarmId, type Draft, type Measure } from './model.ts';
  import { pollPreview, whyNoValues } from './previewing.svelte.ts';
  import TrapWarning from './TrapWarning.svelte';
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
    { side: 'rising', word: 'Rising', tone: 'danger' },
    { side: 'falling', word: 'Falling', tone: 'good' },
  ] as const;

  const { session } = current;
  const draft = $state(untrack(() => structuredClone(initial) as { -readonly [Key in keyof Draft]: Draft[Key] }));

  const preview = pollPreview(
    () => ({ variable: draft.variable, interval: draft.interval, isDelta: draft.isDelta }),
    async (asked) =>
      asked.variable && asked.interval >= 1
        ? { ...asked, ...(await call('alarms.preview', { session, ...asked })) }
        : undefined,
  );

  const seen = $derived(preview.error ? undefined : preview.value);
  const measure: Measure = $derived(seen ?? { ...draft, unit: 'none' });
  const lines = $derived(
    SIDES.map(({ side, word, tone }) => ({ word, tone, sample: sampleOf(draft[side].threshold, measure) })),
  );
  const placeholder = $derived.by(() => {
    if (!seen) return preview.error ?? 'Choose a variable to see its recent values.';
    return seen.points.length > 0 && !seen.reading ? `The probe has no ${seen.variable}.` : whyNoValues(seen);
  });

  function hintOf(threshold: string): string | undefined {
    const value = sampleOf(threshold, measure);
    if (!seen || seen.unit === 'none') return undefined;
    if (/[a-z]$/i.test(threshold) && Number.isFinite(value)) return `${formatCount(value)} as the row holds it`;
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

<Dialog
  title={id ? 'Edit alarm' : 'New alarm'}
  subtitle="On any integer that the probe serves over SNMP"
  wide
  {onclose}
  onsubmit={save}
>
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
      <AlarmChart
        label={seen?.variable ?? ''}
        {measure}
        {lines}
        points={seen?.points ?? []}
        {placeholder}
        height={150}
      />
      {#each SIDES as { side, word } (side)}
        <div class="pair side">
          <Field label="{word} threshold" hint={hintOf(draft[side].threshold)}>
            <input required maxlength="40" bind:value={draft[side].threshold} />
          </Field>
          <ActionChoices
            label="When {side}"
            actions={draft[side]}
            onchange={(actions) => Object.assign(draft[side], actions)}
          />
        </div>
      {/each}
      {#if draft.rising.trap || draft.falling.trap}<TrapWarning />{/if}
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
