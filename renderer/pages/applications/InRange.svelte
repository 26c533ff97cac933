<script lang="ts">
  import Timer from '@lucide/svelte/icons/timer';
  import { Async, call, Card, current, DataTable, Empty, href, Page, poll, route, Tabs } from '../../lib/index.ts';
  import { type Column, hostsSubject, type OutputOf, type TimeRange, UnlessGap } from '../../lib/index.ts';
  import { figureColumns, formatResponsiveness, MEASURE_WORDS, Orientation } from './model.ts';
  import Split from './Split.svelte';
  import Tiles from './Tiles.svelte';
  import Trends from './Trends.svelte';

  type Row = OutputOf<'history.responseTimes'>['rows'][number];

  const { range, title }: { range: TimeRange; title: string } = $props();

  const MEASURES = Object.values(Orientation).map((id) => ({
    id,
    label: id === Orientation.streaming ? 'Streams' : MEASURE_WORDS[id].metric,
  }));
  const BREAKDOWNS = [
    { id: 'application', label: 'Application', none: 'unknown' },
    { id: 'server', label: 'Server', none: 'other' },
    { id: 'client', label: 'Client', none: 'other' },
    { id: 'verb', label: 'Verb', none: 'none' },
    { id: 'failure', label: 'Outcome', none: 'OK' },
  ] as const;

  const { application, server, client, app, type } = $derived(route.params);
  const orientation = $derived(MEASURES.find(({ id }) => id === Number(type))?.id ?? Orientation.transaction);
  const picked = $derived<Record<string, string | undefined>>({ application: application ?? app, server, client });
  const breakdowns = $derived(BREAKDOWNS.filter(({ id }) => picked[id] === undefined));
  const by = $derived(breakdowns.find(({ id }) => id === route.params.by) ?? breakdowns[0]);

  const answer = poll(
    async () => {
      const [asked, narrowing] = [by, { app: Number(app) || undefined, application, server, client }];
      const input = { ...current.scope, ...narrowing, range, orientation, by: asked.id };
      return { ...(await call('history.responseTimes', input)), asked };
    },
    { every: 5000 },
  );

  const narrowedTo = $derived([answer.value?.application, server, client].filter(Boolean).join(' · '));
  const shown = $derived(answer.value?.asked ?? by);
  const linkOf = ({ key }: Row): string | undefined =>
    key !== null && shown.id in picked
      ? href('applications', { app, application, server, client, type, [shown.id]: key })
      : undefined;

  const columns: Column<Row>[] = $derived([
    { key: 'key', title: shown.label, cell: nameCell, width: 150, grow: 2 },
    ...figureColumns(orientation),
    {
      key: 'max',
      title: 'Highest',
      numeric: true,
      spare: 1,
      text: ({ max }) => formatResponsiveness(orientation, max),
    },
    ...(orientation === Orientation.streaming
      ? []
      : [{ key: 'serverShare', title: 'Where the time goes', cell: splitCell, width: 170, grow: 1 }]),
  ]);
</script>

{#snippet nameCell(row: Row)}
  {@const link = linkOf(row)}
  <span class="truncate">
    {#if link}<a href={link} tabindex="-1">{row.name || row.key}</a>{:else}{row.key ?? shown.none}{/if}
    {#if row.name}<span class="muted">{row.key}</span>{/if}
  </span>
{/snippet}
{#snippet splitCell(row: Row)}<Split of={row} />{/snippet}

<Page
  title={narrowedTo || title}
  subtitle="{MEASURE_WORDS[orientation].many} that ended in this time{current.info?.kind === 'live'
    ? ', to the minute'
    : ''}."
  back={narrowedTo ? { href: href('applications', { type }), label: title } : undefined}
>
  {#snippet actions()}
    <Tabs label="Measure" tabs={MEASURES} value={orientation} compact onchange={(type) => route.update({ type })} />
  {/snippet}
  <Async of={answer}>
    {#snippet children({ figures, trend, rows })}
      {#if figures.transactions === 0}
        <Card>
          <UnlessGap><Empty icon={Timer} title="None in this time" text="Choose another time at the top." /></UnlessGap>
        </Card>
      {:else}
        <Tiles {figures} {orientation} />
        <div class="grid">
          <Trends {trend} {orientation} />
          <Card title="By {by.label.toLowerCase()}" flush>
            {#snippet actions()}
              <Tabs
                label="Break down by"
                tabs={breakdowns}
                value={by.id}
                compact
                onchange={(by) => route.update({ by })}
              />
            {/snippet}
            <DataTable
              label="By {shown.label.toLowerCase()}"
              {columns}
              {rows}
              sort="transactions"
              onopen={(row) => (location.hash = linkOf(row) ?? location.hash)}
              actions={({ key }) =>
                key && (shown.id === 'server' || shown.id === 'client') ? hostsSubject([key]) : undefined}
            />
          </Card>
        </div>
      {/if}
    {/snippet}
  </Async>
</Page>
