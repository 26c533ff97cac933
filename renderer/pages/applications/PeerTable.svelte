<script lang="ts">
  import { call, current, DataTable, hostsSubject, type Column } from '../../lib/index.ts';
  import { figureColumns, focusHref, formatResponsiveness, Orientation, type Focus, type PeerRow } from './model.ts';
  import Split from './Split.svelte';

  interface Props {
    focus: Focus;
    role: 'server' | 'client';
    /** Picks the application's packets. */
    equation: string;
  }

  const { focus, role, equation }: Props = $props();

  const title = $derived(role === 'server' ? 'Server' : 'Client');
  const narrowed = (row: PeerRow): string => focusHref({ ...focus, [role]: row.address });
  const other = $derived(focus.server ?? focus.client);

  const columns: Column<PeerRow>[] = $derived([
    { key: 'address', title, cell: peer, width: 170, grow: 2 },
    ...figureColumns(focus.orientation),
    {
      key: 'max',
      title: 'Highest',
      numeric: true,
      spare: 1,
      text: (row) => formatResponsiveness(focus.orientation, row.max),
    },
    ...(focus.orientation === Orientation.streaming
      ? []
      : [
          { key: 'retransmissions', title: 'Resent', hint: 'Retransmissions', numeric: true, width: 80, spare: 3 },
          { key: 'serverShare', title: 'Where the time goes', cell: split, width: 170, grow: 1 },
        ]),
  ]);
</script>

{#snippet peer(row: PeerRow)}
  <span class="truncate">
    <a href={narrowed(row)} tabindex="-1">{row.name || row.address}</a>
    {#if row.name}<span class="muted">{row.address}</span>{/if}
  </span>
{/snippet}
{#snippet split(row: PeerRow)}<Split of={row} />{/snippet}

<DataTable
  label="{title}s"
  {columns}
  fetch={(query) => call('applications.peers', { ...current.scope, ...focus, role, query })}
  sort="transactions"
  exportName="{role}s"
  height={420}
  onopen={(row) => (location.hash = narrowed(row))}
  actions={(row) => hostsSubject(other ? [row.address, other] : [row.address], equation)}
/>
