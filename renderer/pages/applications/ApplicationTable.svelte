<script lang="ts">
  import { Badge, DataTable, type Column } from '../../lib/index.ts';
  import Distribution from './Distribution.svelte';
  import { figureColumns, focusHref, formatPercentile, Orientation, type ApplicationRow } from './model.ts';
  import Split from './Split.svelte';

  interface Props {
    label: string;
    rows: readonly ApplicationRow[];
    orientation: number;
    searchable?: boolean;
  }

  const { label, rows, orientation, searchable = true }: Props = $props();

  const columns: Column<ApplicationRow>[] = $derived([
    { key: 'name', title: 'Application', cell: name, width: 150, grow: 1 },
    ...figureColumns(orientation),
    {
      key: 'tail',
      spare: 1,
      title: '95%',
      hint: '95% of the successes were at least this good',
      numeric: true,
      width: 96,
      text: (row: ApplicationRow) => formatPercentile(orientation, row.tail),
    },
    { key: 'buckets', title: 'Histogram', cell: distribution, width: 100, grow: 0.5, spare: 3, sortable: false },
    ...(orientation === Orientation.streaming
      ? []
      : [{ key: 'serverShare', title: 'Where the time goes', cell: split, width: 170, grow: 1 }]),
  ]);
</script>

{#snippet name(row: ApplicationRow)}
  <span class="row">
    <a class="truncate" href={focusHref(row)} tabindex="-1">{row.name}</a>
    {#if row.kind === 'page'}<Badge>URL</Badge>{/if}
  </span>
{/snippet}
{#snippet distribution(row: ApplicationRow)}<Distribution {row} />{/snippet}
{#snippet split(row: ApplicationRow)}<Split of={row} />{/snippet}

<DataTable
  {label}
  {columns}
  {rows}
  {searchable}
  sort="transactions"
  height={420}
  onopen={(row) => (location.hash = focusHref(row))}
  actions={({ name, equation }) => ({ name, equation })}
/>
