<script lang="ts">
  import { untrack } from 'svelte';
  import { amountText, exampleAmount, parseAmount, parseInterval, usualEnd } from '../../../core/base/text/amounts.ts';
  import { isCounted, METRIC_NAMES, METRICS, type Metric, type SubjectKind } from '../../../core/base/text/watched.ts';
  import { Button, call, current, Dialog, Field, toast } from '../../lib/index.ts';
  import AlarmChart from './AlarmChart.svelte';
  import { linesOf, type AlarmId, type Measure, type Plain } from './model.ts';
  import { pollPreview, whyNoValues } from './previewing.svelte.ts';
  import SubjectChoice from './SubjectChoice.svelte';
  import TrapWarning from './TrapWarning.svelte';

  interface Props {
    initial: Plain;
    /** The alarm to change, if it is not a new one. */
    id?: AlarmId;
    onsaved: (id: AlarmId) => void;
    onadvanced: () => void;
    onclose: () => void;
  }

  const { initial, id, onsaved, onadvanced, onclose }: Props = $props();

  const { session } = current;
  const draft = $state(untrack(() => structuredClone(initial)));

  const metrics = $derived(METRIC_NAMES.filter((metric) => draft.subject.kind === 'link' || !METRICS[metric].ofLink));
  const measure: Measure = $derived({
    unit: METRICS[draft.metric].unit,
    interval: parseInterval(draft.interval) || 1,
    isDelta: isCounted(draft.metric),
  });
  const isCount = $derived(measure.unit === 'none');

  const preview = pollPreview(
    () => ({ metric: draft.metric, subject: { ...draft.subject }, source: draft.source, interval: draft.interval }),
    async (asked) =>
      asked.subject.kind === 'link' || asked.subject.value
        ? call('alarms.previewPlain', { session, ...asked })
        : undefined,
  );
  const seen = $derived(!preview.error && preview.value?.unit === measure.unit ? preview.value : undefined);
  const placeholder = $derived(preview.error ?? (seen ? whyNoValues(seen) : 'Its recent values will show here.'));

  const sampleOf = (text: string): number => parseAmount(text, seen ?? measure, seen?.speed);
  const threshold = $derived(sampleOf(draft.threshold));
  const end = $derived(draft.end ? sampleOf(draft.end) : usualEnd(threshold, draft.isBelow));

  function chooseMetric(metric: Metric): void {
    const keepsUnit = METRICS[metric].unit === measure.unit;
    draft.metric = metric;
    if (!keepsUnit) Object.assign(draft, { threshold: exampleAmount(measure), end: '' });
  }

  function chooseKind(kind: SubjectKind): void {
    draft.subject.kind = kind;
    if (!metrics.includes(draft.metric)) chooseMetric('traffic');
  }

  async function save(): Promise<void> {
    onsaved(await call('alarms.savePlain', { session, id, ...draft }));
    toast('Alarm saved', 'success');
  }
</script>

<Dialog title={id ? 'Edit alarm' : 'New alarm'} width={660} {onclose} onsubmit={save}>
  <div class="sentence">
    <strong>When</strong>
    <div class="row">
      <select class="first" aria-label="What to watch" bind:value={() => draft.metric, chooseMetric}>
        {#each metrics as metric (metric)}<option value={metric}>{METRICS[metric].label.toLowerCase()}</option>{/each}
      </select>
      of
      <SubjectChoice
        source={draft.source}
        bind:kind={() => draft.subject.kind, chooseKind}
        bind:value={draft.subject.value}
      />
    </div>
    <strong>{isCount ? 'are' : 'is'}</strong>
    <div class="row">
      <select class="first" aria-label="Direction" bind:value={draft.isBelow} onchange={() => (draft.end = '')}>
        <option value={false}>{isCount ? 'at least' : 'above'}</option>
        <option value={true}>{isCount ? 'at most' : 'below'}</option>
      </select>
      <input
        class="amount"
        aria-label="Threshold"
        data-first
        required
        maxlength="40"
        placeholder={exampleAmount(measure)}
        bind:value={draft.threshold}
      />
      {isCount ? 'in' : 'for'}
      <input class="time" aria-label="Time" required maxlength="40" placeholder="10 s" bind:value={draft.interval} />
      {#if !isCount}<span class="muted">on average</span>{/if}
    </div>
    <strong>then</strong>
    <div class="actions row">
      <label class="row"><input type="checkbox" bind:checked={draft.notify} /> notify me</label>
      <label class="row"><input type="checkbox" bind:checked={draft.trap} /> send a trap</label>
      <label class="row"><input type="checkbox" bind:checked={draft.save} /> save the packets</label>
    </div>
  </div>
  {#if draft.trap}<TrapWarning />{/if}
  <AlarmChart
    label={METRICS[draft.metric].label}
    measure={seen ?? measure}
    lines={linesOf(threshold, end, draft.isBelow)}
    points={seen?.points ?? []}
    {placeholder}
    height={160}
  />
  <div class="fields">
    <Field label="Name">
      <input maxlength="119" placeholder="Named after what it watches" bind:value={draft.name} />
    </Field>
    <Field label={draft.isBelow ? 'Ends when back up at' : 'Ends when back down at'}>
      <input
        maxlength="40"
        placeholder={Number.isNaN(end) ? '' : amountText(end, seen ?? measure)}
        bind:value={draft.end}
      />
    </Field>
  </div>
  {#snippet footer()}<Button variant="ghost" onclick={onadvanced}>Advanced…</Button>{/snippet}
</Dialog>

<style>
  .sentence {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    align-items: center;
    gap: 10px 12px;
  }

  strong {
    text-align: right;
  }

  .first {
    flex: none;
    width: 160px;
  }

  .amount {
    width: 136px;
  }

  .time {
    width: 76px;
  }

  .actions {
    height: var(--control-height);
    gap: 20px;
  }

  label {
    gap: 4px;
  }
</style>
