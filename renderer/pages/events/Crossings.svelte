<script lang="ts">
  import { Button, call, Card, current, DataTable, formatDateTime, href, poll } from '../../lib/index.ts';
  import type { Column, OutputOf } from '../../lib/index.ts';

  const crossed = poll(() => call('events.crossings', { session: current.session }));

  const columns: Column<OutputOf<'events.crossings'>[number]>[] = [
    { key: 'lastCrossed', title: 'Last crossing', width: 180, text: ({ lastCrossed }) => formatDateTime(lastCrossed) },
    { key: 'description', title: 'Threshold' },
    { key: 'interface', title: 'Interface' },
    { key: 'threshold', title: 'Above', numeric: true },
    { key: 'crossings', title: 'Crossings', numeric: true },
  ];
</script>

{#if crossed.value?.length}
  <Card title="Quarter-hour thresholds crossed" flush>
    {#snippet actions()}
      <Button variant="ghost" small href={href('thresholds')}>All thresholds →</Button>
    {/snippet}
    <DataTable
      label="Crossed thresholds"
      {columns}
      rows={crossed.value}
      sort="lastCrossed"
      descending
      searchable={false}
      height={145}
    />
  </Card>
{/if}
