<script lang="ts">
  import type { ClassRow } from '../../../core/api/features/switching/qos.ts';
  import { formatDscp } from '../../../core/base/text/dscp.ts';
  import { PALETTE_SIZE } from '../../lib/charts/colors.ts';
  import { type Column, DataTable, formatBytes, formatCount, formatPercent, Swatch } from '../../lib/index.ts';
  import { dscpEquation } from './equation.ts';

  let { classes, group = $bindable() }: { classes: readonly ClassRow[]; group: number | undefined } = $props();

  const columns: Column<ClassRow>[] = [
    { key: 'name', title: 'Class', width: 100, grow: 1, cell: name },
    { key: 'octets', title: 'Data', numeric: true, width: 80, text: ({ octets }) => formatBytes(octets) },
    { key: 'share', title: 'Share', numeric: true, width: 68, spare: 1, text: ({ share }) => formatPercent(share) },
  ];
</script>

{#snippet name(row: ClassRow)}
  {@const position = classes.findIndex(({ group }) => group === row.group)}
  {@const codepoints =
    row.seen.length === 1 && formatDscp(row.seen[0]) === row.name
      ? `DSCP ${row.seen[0]}`
      : row.seen.map(formatDscp).join(', ')}
  <span class="row" title="{formatCount(row.packets)} packets, {formatBytes(row.octetsOut)} sent by this computer">
    <Swatch color={position < PALETTE_SIZE ? position : 'muted'} />
    <span class="name truncate">{row.name}</span>
    {#if codepoints !== row.name}<span class="muted truncate">{codepoints}</span>{/if}
  </span>
{/snippet}

<DataTable
  label="Classes"
  {columns}
  rows={classes}
  sort="octets"
  searchable={false}
  height={270}
  selected={(row) => row.group === group}
  onselect={(row) => (group = row.group)}
  actions={({ name, dscps }) => ({ name, equation: dscpEquation(dscps) })}
/>

<style>
  .name {
    flex: none;
    max-width: 70%;
  }
</style>
