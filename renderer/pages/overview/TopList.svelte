<script lang="ts">
  import { GROUPINGS, type Grouping } from '../../../core/api/features/connections/groupings.ts';
  import type { GroupRow, UsagePage } from '../../../core/api/features/connections/rows.ts';
  import {
    Async,
    Button,
    call,
    Card,
    formatBitRate,
    formatBytes,
    href,
    period,
    poll,
    steady,
    TrafficActions,
    type ChartColor,
  } from '../../lib/index.ts';
  import GroupName from '../traffic/GroupName.svelte';
  import Load from '../traffic/Load.svelte';
  import { groupHref, groupSubject, questionOf } from '../traffic/model.ts';

  interface Props {
    title: string;
    by: Grouping;
    /** Takes the place of `by` where that knows nothing, as of programs in a file. */
    instead?: { title: string; by: Grouping };
    size: number;
    color: ChartColor;
  }

  const { title, by, instead, size, color }: Props = $props();

  /** More than are shown, so that a row that is held in its place still gets new figures. */
  const FETCHED = 40;
  let list = $state<HTMLElement>();
  const hold = steady<UsagePage<GroupRow>>(() => list?.matches(':hover, :has(:focus-visible)') ?? false);

  const top = poll(async () => {
    const query = { sort: period.isNow ? 'rate' : 'octets', descending: true, limit: FETCHED };
    const question = { ...questionOf(), query };
    let shown = { title, by };
    let page = await call('connections.groups', { ...question, by });
    if (instead && page.rows.every(({ key }) => key === '')) {
      shown = instead;
      page = await call('connections.groups', { ...question, by: instead.by });
    }
    const { rows } = await hold([question, shown], Promise.resolve(page));
    return { ...shown, rows: rows.slice(0, size) };
  });
</script>

<Card title={top.value?.title ?? title} span={4}>
  {#snippet actions()}
    {@const grouping = top.value?.by ?? by}
    <Button
      variant="ghost"
      small
      label="All {GROUPINGS[grouping].title.toLowerCase()}s"
      href={href('traffic', { by: grouping })}
    >
      All →
    </Button>
  {/snippet}
  <Async of={top}>
    {#snippet children({ title, by, rows })}
      {@const whole = Math.max(...rows.map(({ octets }) => octets))}
      <ol bind:this={list} aria-label={title} class:now={period.isNow}>
        {#each rows as row (row.key)}
          <li>
            <a class="row" href={groupHref(by, row.key)}><GroupName {row} brief /></a>
            <span class="load">
              <Load row={period.isNow ? row : { octets: row.octets }} {whole} {color} height={11} bare />
            </span>
            {#if period.isNow}<span class="number">{row.rate > 0 ? formatBitRate(row.rate) : '–'}</span>{/if}
            <span class="number total">{formatBytes(row.octets)}</span>
            <span class="menu"><TrafficActions {...groupSubject(by, row)} /></span>
          </li>
        {:else}
          <li class="muted"><span class="truncate">Nothing yet</span></li>
        {/each}
      </ol>
    {/snippet}
  </Async>
</Card>

<style>
  ol {
    container-type: inline-size;
    margin: 0 -8px -8px 0;
    padding: 0;
  }

  li {
    display: grid;
    grid-template: 'name load total menu' 28px / minmax(0, 1fr) auto minmax(58px, auto) auto;
    align-items: center;
    column-gap: 6px;
  }

  .now li {
    grid-template: 'name rate menu' 19px 'load total menu' 13px / minmax(0, 1fr) minmax(76px, auto) auto;
    padding-bottom: 3px;
  }

  a {
    grid-area: name;
    color: inherit;
  }

  .load {
    grid-area: load;
  }

  .total {
    grid-area: total;
  }

  .menu {
    grid-area: menu;
  }

  .now .total {
    color: var(--muted);
    font-size: 11px;
    line-height: 1;
  }

  ol:not(.now) .load {
    width: 18cqw;
  }

  /* The name comes first. */
  @container (width < 300px) {
    ol:not(.now) .load {
      display: none;
    }
  }
</style>
