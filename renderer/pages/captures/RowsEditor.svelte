<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { BLANK_ROW } from '../../../core/equation/rows/filter-row.ts';
  import { Banner, Button, Card, Empty, Field } from '../../lib/index.ts';
  import Bit from './Bit.svelte';
  import BitGrid from './BitGrid.svelte';
  import { demandIn, statusOf, withStatusBit } from './bits.ts';
  import type { Channel, Row, RowsView } from './types.ts';

  interface Props {
    view: RowsView;
    /** Ahead of `view` while an edit is on its way. */
    channel: Channel;
    /** The rows are those of an earlier equation, which an edit would bring back. */
    outdated: boolean;
    onchange: (channel: Channel) => void;
  }

  const { view, channel, outdated, onchange }: Props = $props();
  const STATUS_BITS = ['Too long', 'Too short', 'CRC error'];
  let chosen = $state(0);
  const position = $derived(Math.min(chosen, channel.rows.length - 1));
  const row = $derived(channel.rows.at(position));
  const tooLarge = $derived(view.total > view.channel.rows.length);
  const disabled = $derived(tooLarge || outdated);

  const replace = (changed: Row): void => onchange({ ...channel, rows: channel.rows.with(position, changed) });

  function add(): void {
    chosen = channel.rows.length;
    onchange({ ...channel, rows: [...channel.rows, BLANK_ROW] });
  }
</script>

{#snippet protocolChoice(shown: Row, column: 'dataProtocol' | 'protocol', label: string, none: string)}
  <Field {label}>
    <select {disabled} bind:value={() => shown[column], (index) => replace({ ...shown, [column]: index })}>
      <option value={0}>{none}</option>
      {#each view.protocols as { index, name } (index)}<option value={index}>{name}</option>{/each}
    </select>
  </Field>
{/snippet}

<Card title="Bit patterns" subtitle="The equation as an SNMP manager sees it. Editing them rewrites it.">
  {#snippet actions()}
    <select
      aria-label="What to keep"
      {disabled}
      bind:value={() => channel.acceptFailed, (acceptFailed) => onchange({ ...channel, acceptFailed })}
    >
      <option value={false}>Keep packets that fit a pattern</option>
      <option value={true}>Keep packets that fit no pattern</option>
    </select>
    <Button icon={Plus} {disabled} onclick={add}>Add pattern</Button>
    <Button
      icon={Trash}
      label="Delete this pattern"
      disabled={disabled || !row}
      onclick={() => onchange({ ...channel, rows: channel.rows.toSpliced(position, 1) })}
    />
  {/snippet}
  <div class="stack">
    {#if tooLarge}
      <Banner>These patterns are too large to edit. The first {channel.rows.length} of {view.total} are shown.</Banner>
    {/if}
    {#if row}
      <div class="editor">
        <select class="list mono" size="2" aria-label="Patterns" bind:value={() => position, (next) => (chosen = next)}>
          {#each channel.rows.keys() as i (i)}
            <option value={i} title={view.meanings[i]}>{i + 1}. {view.meanings[i] ?? '…'}</option>
          {/each}
        </select>
        <div class="stack">
          <div class="fields">
            {@render protocolChoice(row, 'dataProtocol', 'Offsets count from', 'the start of the frame')}
            {@render protocolChoice(row, 'protocol', 'The packet also carries', 'anything')}
          </div>
          <code class="meaning">{view.meanings[position] ?? '…'}</code>
          <BitGrid {row} {disabled} onchange={replace} />
          <div class="row status">
            {#each STATUS_BITS as name, bit (name)}
              <Bit
                {name}
                demand={demandIn(statusOf(row), 1 << bit)}
                {disabled}
                onchange={(demand) => replace(withStatusBit(row, 1 << bit, demand))}
              />
              <span>{name}</span>
            {/each}
          </div>
          <p class="muted">
            Click a bit to go from any to 0, 1, not 0 and not 1, or type over it. Of the overlined bits, at least one
            must differ.
          </p>
        </div>
      </div>
    {:else}
      <Empty title="No patterns" text="The buffer takes {channel.acceptFailed ? 'every' : 'no'} packet." />
    {/if}
  </div>
</Card>

<style>
  .meaning {
    overflow-wrap: anywhere;
  }
  .editor {
    display: grid;
    grid-template-columns: minmax(200px, 1fr) minmax(0, 2fr);
    gap: 20px;
  }
  .list {
    height: auto;
    padding: 4px;
    background: var(--surface);
    font: 12px var(--font-mono);
    font-variant-ligatures: none;
  }
  .list option {
    padding: 5px 8px;
    overflow: hidden;
    border-radius: 4px;
    text-overflow: ellipsis;
  }
  .list option:checked {
    background: linear-gradient(var(--accent-soft), var(--accent-soft));
    color: var(--text);
    -webkit-text-fill-color: var(--text);
  }
  .status {
    --bit-width: 22px;
    padding-left: 36px;
  }
  .status span {
    margin-right: 12px;
  }
  p {
    font-size: 12px;
  }
</style>
