<script lang="ts">
  import BellPlus from '@lucide/svelte/icons/bell-plus';
  import SlidersHorizontal from '@lucide/svelte/icons/sliders-horizontal';
  import { Async, Bars, Button, call, Card, current, href, hostsSubject, Page, poll, Shares } from '../../lib/index.ts';
  import { Empty, formatCount, Tabs, TrafficButtons } from '../../lib/index.ts';
  import ApplicationTable from './ApplicationTable.svelte';
  import BoundariesDialog from './BoundariesDialog.svelte';
  import ExceptionDialog from './ExceptionDialog.svelte';
  import * as model from './model.ts';
  import PeerTable from './PeerTable.svelte';
  import Tiles from './Tiles.svelte';
  import TransactionTable from './TransactionTable.svelte';
  import Trends from './Trends.svelte';

  const { focus }: { focus: model.Focus } = $props();

  const detail = poll(() => call('applications.detail', { ...current.scope, ...focus }));
  const { app, orientation, server, client } = $derived(focus);
  const words = $derived(model.MEASURE_WORDS[orientation] ?? model.MEASURE_WORDS[1]);
  const application = $derived(detail.value?.application);
  const ends = $derived([server, client].filter((address) => address !== undefined));

  const tabs = $derived([
    ...(server ? [] : [{ id: 'server', label: 'Servers' }]),
    ...(client ? [] : [{ id: 'client', label: 'Clients' }]),
    { id: 'transactions', label: words.many },
    ...(ends.length === 0 && detail.value?.verbs.length ? [{ id: 'verbs', label: 'Verbs' }] : []),
  ]);
  let tab = $derived(!server ? 'server' : !client ? 'client' : 'transactions');
  let dialog = $state<'boundaries' | 'exception'>();

  const subtitle = $derived(
    [
      words.metric,
      server && `server ${detail.value?.serverName || server}`,
      client && `client ${detail.value?.clientName || client}`,
    ]
      .filter(Boolean)
      .join(' · '),
  );
  const back = $derived(
    ends.length === 0
      ? { href: href('applications', { type: orientation }), label: 'Response times' }
      : {
          href: model.focusHref({ app, orientation, server: client && server }),
          label: ends.length === 2 ? `Server ${server}` : (application?.name ?? 'Application'),
        },
  );

  const spreadOf = ({ median, tail }: model.ApplicationRow): string | undefined =>
    median === null
      ? undefined
      : `median ${model.formatPercentile(orientation, median)}, 95% ${model.formatPercentile(orientation, tail)}`;
</script>

<Page title={application?.name ?? 'Application'} {subtitle} {back}>
  {#snippet actions()}
    {#if application}
      <Button icon={BellPlus} onclick={() => (dialog = 'exception')}>Add exception</Button>
      <TrafficButtons equation={(ends.length > 0 ? hostsSubject(ends, application.equation) : application).equation} />
    {/if}
  {/snippet}
  <Async of={detail}>
    {#snippet children({ application, figures, trend, verbs, failures })}
      <Tiles {figures} {orientation} spread={ends.length === 0 ? spreadOf(application) : undefined} />
      <div class="grid">
        {#if ends.length === 0}
          <Card title="{words.metric} histogram" subtitle="Successes in each bucket" span={8}>
            {#snippet actions()}
              <Button small icon={SlidersHorizontal} onclick={() => (dialog = 'boundaries')}>Boundaries</Button>
            {/snippet}
            <Bars
              label="{words.metric} histogram"
              labels={model.bucketLabels(application)}
              series={[{ label: words.many, values: application.buckets, colors: model.bucketTones(orientation) }]}
              height={170}
            />
          </Card>
          <Card title="Failures" subtitle="By cause" span={4}>
            {#if failures.length === 0}
              <Empty title="None" text="Every {words.one} succeeded." tone="good" />
            {:else}
              <Shares label="Failures by cause" items={failures} format={formatCount} />
            {/if}
          </Card>
          <Trends {trend} {orientation} />
        {/if}
        <Card title={tabs.find(({ id }) => id === tab)?.label} flush>
          {#snippet actions()}
            {#if tabs.length > 1}<Tabs label="Break down by" {tabs} bind:value={tab} compact />{/if}
          {/snippet}
          {#key tab}
            {#if tab === 'server' || tab === 'client'}
              <PeerTable {focus} role={tab} equation={application.equation} />
            {:else if tab === 'verbs'}
              <ApplicationTable label="Verbs" rows={verbs} {orientation} searchable={false} />
            {:else}
              <TransactionTable label={words.many} {focus} {orientation} />
            {/if}
          {/key}
        </Card>
      </div>
    {/snippet}
  </Async>
</Page>

{#if application && dialog === 'boundaries'}
  <BoundariesDialog {application} onsaved={detail.refresh} onclose={() => (dialog = undefined)} />
{:else if application && dialog === 'exception'}
  <ExceptionDialog choices={[application]} onclose={() => (dialog = undefined)} />
{/if}
