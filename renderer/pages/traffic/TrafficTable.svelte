<script lang="ts">
  import type { Snippet } from 'svelte';
  import { GROUPINGS, type Grouping } from '../../../core/api/features/connections/groupings.ts';
  import type { GroupRow, ListedRow, UsagePage } from '../../../core/api/features/connections/rows.ts';
  import type { ListQuery } from '../../../core/api/views/list.ts';
  import {
    attempt,
    Badge,
    call,
    DataTable,
    Empty,
    formatBitRate,
    formatBytes,
    formatCount,
    formatDay,
    formatTime,
    period,
    route,
    steady,
    type Column,
    UnlessGap,
  } from '../../lib/index.ts';
  import ConnectionDialog from './ConnectionDialog.svelte';
  import GroupName from './GroupName.svelte';
  import HostName from './HostName.svelte';
  import Load from './Load.svelte';
  import { connectionName, groupHref, groupSubject, inDetail, type Question, spanOf } from './model.ts';

  type Row = GroupRow | ListedRow;

  const { by, question, toolbar }: { by?: Grouping; question: Question; toolbar: Snippet } = $props();

  let element: HTMLElement;
  let last = $state.raw<UsagePage<Row>>();
  let search = $state('');
  let hasPrograms = $state(false);
  let opened = $state.raw<ListedRow>();

  const hold = steady<UsagePage<Row>>(
    () => element.querySelector('[role=rowgroup]:hover, [role=grid]:focus-visible') !== null,
  );

  async function fetch(query: ListQuery): Promise<UsagePage<Row>> {
    const input = { ...question, query };
    const answer = by ? call('connections.groups', { ...input, by }) : call('connections.list', input);
    if (query.exportTo) return answer;
    last = await hold(input, answer);
    hasPrograms ||= last.rows.some((row) => 'program' in row && row.program !== null);
    return last;
  }

  const bytes = (key: 'octets' | 'sent' | 'received', title: string, more: Partial<Column<Row>> = {}): Column<Row> => ({
    key,
    title,
    numeric: true,
    width: 88,
    text: (row) => formatBytes(row[key]),
    ...more,
  });

  const amounts: Column<Row>[] = $derived(
    period.isNow
      ? [
          { key: 'trend', title: 'Last 30 s', width: 96, grow: by ? 1 : 0, sortable: false, cell: load },
          {
            key: 'rate',
            title: 'Now',
            numeric: true,
            width: 100,
            text: ({ rate }) => (rate > 0 ? formatBitRate(rate) : '–'),
          },
          bytes('octets', 'Total'),
        ]
      : [
          {
            key: 'share',
            title: 'Share',
            width: 124,
            grow: by ? 1 : 0,
            sortable: false,
            cell: load,
            spare: by ? 0 : 2,
          },
          bytes('octets', 'Total'),
        ],
  );

  const directions: Column<Row>[] = $derived([
    bytes('received', by === 'host' ? 'Received' : 'Down', {
      spare: 4,
      hint: by === 'host' ? undefined : 'From the server',
    }),
    bytes('sent', by === 'host' ? 'Sent' : 'Up', { spare: 5, hint: by === 'host' ? undefined : 'From the client' }),
  ]);

  const groupColumns = (grouping: Grouping): Column<GroupRow>[] => [
    { key: 'label', title: GROUPINGS[grouping].title, width: 220, grow: 3, cell: name },
    ...amounts,
    ...directions,
    { key: 'connections', title: 'Connections', numeric: true, width: 108, spare: 3 },
  ];

  const spansDays = $derived(!!period.range && formatDay(period.range.from) !== formatDay(period.range.to - 1));
  const began = (at: number): string => (spansDays ? `${formatDay(at)}, ${formatTime(at)}` : formatTime(at));

  const connectionColumns: Column<ListedRow>[] = $derived([
    ...(hasPrograms ? [{ key: 'program', title: 'Program', width: 96, grow: 1, cell: program }] : []),
    { key: 'client', title: 'Client', width: 130, grow: 2, cell: client, spare: hasPrograms ? 1 : 0 },
    { key: 'site', title: 'Site or server', width: 160, grow: 3, cell: server },
    { key: 'application', title: 'Application', width: 104, cell: application },
    { key: 'country', title: 'Country', width: 76, spare: 6 },
    ...amounts,
    ...directions,
    {
      key: 'start',
      title: 'Began',
      width: spansDays ? 124 : 80,
      // Of the past, when is among the first questions.
      spare: period.range ? 0 : 7,
      text: ({ start }: ListedRow) => began(Date.parse(start ?? '')),
    },
  ]);

  const LEADING = {
    octets: 'largest',
    sent: 'that sent the most',
    received: 'that received the most',
    connections: 'with the most connections',
    start: 'earliest',
    latest: 'latest',
  };

  const TROUBLED = ['unanswered', 'refused'];
</script>

{#snippet load(row: Row)}<Load
    row={period.isNow ? row : { octets: row.octets }}
    whole={last?.all.octets ?? 0}
  />{/snippet}
{#snippet name(row: GroupRow)}<GroupName {row} />{/snippet}
{#snippet program({ program }: ListedRow)}<span class:muted={!program} title={program}>
    {program ?? 'unknown'}
  </span>{/snippet}
{#snippet client({ hosts }: ListedRow)}<HostName host={hosts[0]} brief />{/snippet}
{#snippet server({ site, hosts, state }: ListedRow)}
  <span class="row">
    <HostName host={{ ...hosts[1], name: site ?? hosts[1].name }} brief />
    {#if TROUBLED.includes(state)}<Badge tone="warning">{state}</Badge>{/if}
  </span>
{/snippet}
{#snippet application({ application, guessed }: ListedRow)}
  {application}{#if guessed}<span class="muted" title="A guess from the port">?</span>{/if}
{/snippet}
{#snippet empty()}
  <UnlessGap>
    <Empty
      title="No connections"
      text={period.isNow ? 'They appear as soon as there is such traffic.' : 'There was no such traffic in this time.'}
    />
  </UnlessGap>
{/snippet}

<div class="traffic" bind:this={element}>
  {#if by}
    <DataTable
      label="traffic by {GROUPINGS[by].title}"
      columns={groupColumns(by)}
      fetch={(query) => fetch(query) as Promise<UsagePage<GroupRow>>}
      sort={period.isNow ? 'rate' : 'octets'}
      exportName="traffic-by-{by}"
      onopen={({ key }) => route.go(groupHref(by, key, route.params), false)}
      actions={(row) => groupSubject(by, row)}
      bind:search
      {toolbar}
      {empty}
    />
  {:else}
    <DataTable
      label="connections"
      columns={connectionColumns}
      fetch={(query) => fetch(query) as Promise<UsagePage<ListedRow>>}
      sort={period.isNow ? 'rate' : 'octets'}
      exportName="connections"
      onopen={async (row) => (opened = await attempt(() => inDetail(row, question)))}
      actions={(row) => ({ name: connectionName(row), equation: row.equation, span: spanOf(row) })}
      bind:search
      {toolbar}
      {empty}
    />
  {/if}
  {#if last?.leading && !search}
    <p class="muted">
      These are the {formatCount(last.leading.count)}
      {LEADING[last.leading.order]}. A search or a filter also finds the others{#if last.rest.octets > 0}, which have up
        to
        {formatBytes(last.rest.octets)} of {formatBytes(last.all.octets)}{/if}.
    </p>
  {:else if last && !last.leading && last.rest.octets > 0}
    <p class="muted">
      Other: {formatBytes(last.rest.octets)} of {formatBytes(last.all.octets)} is not IP, or is in connections too small to
      be listed.
    </p>
  {/if}
</div>

{#if opened}<ConnectionDialog row={opened} onclose={() => (opened = undefined)} />{/if}

<style>
  .traffic {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }

  p {
    padding: 6px 16px;
    border-top: 1px solid var(--border);
    font-size: 12px;
  }
</style>
