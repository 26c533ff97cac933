<script lang="ts">
  import ArrowDownRight from '@lucide/svelte/icons/arrow-down-right';
  import ArrowUpRight from '@lucide/svelte/icons/arrow-up-right';
  import Funnel from '@lucide/svelte/icons/funnel';
  import ScrollText from '@lucide/svelte/icons/scroll-text';
  import { Button, call, current, DataTable, Empty, formatDateTime, href, route } from '../../lib/index.ts';
  import type { Column, OutputOf } from '../../lib/index.ts';

  type Row = OutputOf<'events.log'>['rows'][number];

  const CAUSES = {
    rising: { label: 'Rising', icon: ArrowUpRight, color: 'var(--danger)' },
    falling: { label: 'Falling', icon: ArrowDownRight, color: 'var(--good)' },
    match: { label: 'Packet', icon: Funnel, color: 'var(--accent)' },
  };

  const columns: Column<Row>[] = [
    { key: 'time', title: 'Time', width: 170, text: ({ time }) => formatDateTime(Date.parse(time)) },
    { key: 'name', title: 'Event', width: 180, grow: 1 },
    { key: 'cause', title: 'Cause', width: 84, cell: causeCell },
    { key: 'description', title: 'What happened', width: 300, grow: 12 },
  ];

  let search = $derived(route.params.search ?? '');
</script>

{#snippet causeCell({ cause }: Row)}
  {@const { label, icon: Glyph, color } = CAUSES[cause]}
  <span class="row"><Glyph size={14} {color} />{label}</span>
{/snippet}

<DataTable
  label="Event log"
  {columns}
  fetch={(query) => call('events.log', { session: current.session, query })}
  sort="time"
  descending
  bind:search
  exportName="events"
>
  {#snippet empty()}
    <Empty icon={ScrollText} title="Nothing has been logged" text="An alarm writes here when it crosses a threshold.">
      <Button href={href('alarms')}>Go to the alarms</Button>
    </Empty>
  {/snippet}
</DataTable>
