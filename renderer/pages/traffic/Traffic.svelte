<script lang="ts">
  import Globe from '@lucide/svelte/icons/globe';
  import X from '@lucide/svelte/icons/x';
  import {
    GROUPING_NAMES,
    GROUPINGS,
    labelOf,
    type Grouping,
  } from '../../../core/api/features/connections/groupings.ts';
  import EquationInput from '../../lib/equation/EquationInput.svelte';
  import {
    Button,
    call,
    Card,
    formatBitRate,
    formatBytes,
    navigate,
    Page,
    period,
    plural,
    poll,
    route,
    Tabs,
    TimeSeries,
  } from '../../lib/index.ts';
  import { narrowingNow, questionOf } from './model.ts';
  import PlacesDialog from './PlacesDialog.svelte';
  import TrafficTable from './TrafficTable.svelte';

  const TABS = [
    { id: 'connections', label: 'Connections' },
    ...GROUPING_NAMES.map((id) => ({ id, label: GROUPINGS[id].title })),
  ];
  const EXAMPLE = 'Filter, such as site contains "video"';
  const LIVE_SECONDS = 300;

  const by = $derived(GROUPING_NAMES.find((name) => name === route.params.by));
  const filter = $derived(route.params.filter ?? '');
  const narrowing = $derived(narrowingNow());
  const question = $derived(questionOf(narrowing, filter));
  const chips = $derived(Object.entries(narrowing) as [Grouping, string][]);

  let typed = $derived(filter);
  let showsPlaces = $state(false);

  const curve = poll(() =>
    call('connections.curve', { ...question, seconds: period.isNow ? LIVE_SECONDS : undefined }),
  );
  const subtitle = $derived.by(() => {
    if (period.isNow) return `${formatBitRate(curve.value?.steps.at(-1)?.bitRate ?? 0)} now`;
    if (period.range && curve.value?.seconds === 0 && curve.value.packets === 0) return 'Not captured';
    return curve.value ? `${formatBytes(curve.value.octets)} in ${plural(curve.value.packets, 'packet')}` : 'Counting…';
  });

  const change = (params: Record<string, string | undefined>): void =>
    navigate('traffic', { ...route.params, ...params });
</script>

<Page title="Traffic" {subtitle} fill>
  {#snippet actions()}
    <div class="filter">
      <EquationInput
        label="Filter"
        about="connections"
        placeholder={EXAMPLE}
        bind:value={typed}
        onsubmit={(text) => change({ filter: text.trim() || undefined })}
      />
    </div>
    <Button variant="ghost" icon={Globe} label="Data on countries and networks" onclick={() => (showsPlaces = true)} />
  {/snippet}

  <div class="chart">
    {#if curve.value && (curve.value.packets > 0 || period.isNow)}
      <TimeSeries
        label="Throughput over time"
        series={[
          { label: 'Throughput', points: curve.value.steps.map(({ time, bitRate }) => ({ x: time, y: bitRate })) },
        ]}
        format={formatBitRate}
        height={96}
      />
    {/if}
  </div>

  <Tabs label="Group by" tabs={TABS} value={by ?? 'connections'} onchange={(id) => route.update({ by: id })} />

  <Card fill flush>
    {#key JSON.stringify([by, question, period.isNow])}
      <TrafficTable {by} {question}>
        {#snippet toolbar()}
          {#each chips as [grouping, key] (grouping)}
            {@const { title } = GROUPINGS[grouping]}
            <span class="chip row">
              <span class="truncate">
                {#if !labelOf(grouping, key).startsWith(title)}<span class="muted">{title}</span>{/if}
                {labelOf(grouping, key)}
              </span>
              <Button
                variant="ghost"
                small
                icon={X}
                label="Remove {title} {labelOf(grouping, key)}"
                onclick={() => change({ [grouping]: undefined })}
              />
            </span>
          {/each}
        {/snippet}
      </TrafficTable>
    {/key}
  </Card>
</Page>

{#if showsPlaces}<PlacesDialog onclose={() => (showsPlaces = false)} />{/if}

<style>
  .filter {
    position: relative;
    width: clamp(320px, 38vw, 560px);
  }

  /* Over the chart, so that the page doesn't jump while one types. */
  .filter :global(.remark:is(.error, .warning)) {
    position: absolute;
    z-index: 2;
    inset-inline: 0;
    justify-content: space-between;
    padding: 6px 10px;
    border: 1px solid var(--border);
    border-radius: var(--radius-small);
    background: var(--surface);
    box-shadow: var(--shadow-raised);
  }

  .chart {
    flex: none;
    height: 96px;
    margin: -6px 0;
  }

  .chip {
    gap: 0;
    max-width: 340px;
    padding-left: 10px;
    border-radius: 14px;
    background: var(--accent-soft);
  }

  .chip :global(.button) {
    border-radius: 14px;
  }
</style>
