<script lang="ts">
  import { untrack } from 'svelte';
  import { characterOf, hexOctets, offsetLabel } from './octets.ts';
  import type { Field } from './types.ts';

  interface Props {
    hex: string;
    field: Field | undefined;
    /** The layer around the field, marked more faintly. */
    layer: Field | undefined;
    onpick: (offset: number) => void;
  }

  const { hex, field, layer, onpick }: Props = $props();

  const PER_LINE = 16;
  const LINE_HEIGHT = 20;

  let scroller: HTMLElement;
  let scrollTop = $state(0);
  let clientHeight = $state(0);
  let picked = $state(-1);

  const octets = $derived(hexOctets(hex));
  const lineCount = $derived(Math.ceil(octets.length / PER_LINE));
  const firstLine = $derived(Math.floor(scrollTop / LINE_HEIGHT));
  const lineStarts = $derived(
    Array.from({ length: Math.ceil(clientHeight / LINE_HEIGHT) + 1 }, (_, at) => (firstLine + at) * PER_LINE).filter(
      (start) => start < octets.length,
    ),
  );

  const covers = (range: Field | undefined, at: number): boolean =>
    range !== undefined && at >= range.offset && at < range.offset + range.length;

  $effect(() => {
    const offset = covers(field, picked) ? picked : field?.length ? field.offset : 0;
    const top = Math.floor(offset / PER_LINE) * LINE_HEIGHT;
    untrack(() => (scroller.scrollTop = Math.min(top, Math.max(scrollTop, top + 2 * LINE_HEIGHT - clientHeight))));
  });

  function pick(offset: number): void {
    picked = Math.max(0, Math.min(octets.length - 1, offset));
    onpick(picked);
  }

  function onclick({ target }: MouseEvent): void {
    if (target instanceof HTMLElement && target.dataset.offset) pick(Number(target.dataset.offset));
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -PER_LINE, ArrowDown: PER_LINE }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    pick(covers(field, picked) ? picked + step : (field?.offset ?? 0));
  }
</script>

{#snippet cells(start: number, textOf: (octet: string) => string)}
  {#each octets.slice(start, start + PER_LINE) as octet, column (column)}
    {@const at = start + column}
    <span
      data-offset={at}
      class={{ layer: covers(layer, at), field: covers(field, at), picked: at === picked && covers(field, at) }}
    >
      {textOf(octet)}
    </span>
  {/each}
{/snippet}

<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
<div
  bind:this={scroller}
  bind:clientHeight
  class="pane mono"
  role="group"
  tabindex="0"
  aria-label="Bytes"
  onscroll={() => (scrollTop = scroller.scrollTop)}
  {onclick}
  {onkeydown}
>
  <div class="lines" style:height="{lineCount * LINE_HEIGHT}px" style:padding-top="{firstLine * LINE_HEIGHT}px">
    {#each lineStarts as start (start)}
      <div class="line" style:line-height="{LINE_HEIGHT}px">
        <span class="muted">{offsetLabel(start)}</span>
        <span class="hex">{@render cells(start, (octet) => octet)}</span>
        <span class="text">{@render cells(start, characterOf)}</span>
      </div>
    {/each}
  </div>
</div>

<style>
  .pane {
    flex: 1 1 0;
    padding: 5px 12px;
    overflow: auto;
    outline-offset: -2px;
    overflow-anchor: none;
    scrollbar-gutter: stable;
  }

  .line {
    display: flex;
    gap: 10px;
    white-space: pre;
  }

  .hex,
  .text {
    display: grid;
    text-align: center;
    cursor: default;
  }

  .hex {
    grid-template-columns: repeat(7, 20px) 26px repeat(8, 20px);
  }

  .hex > :nth-child(8) {
    padding-right: 6px;
  }

  .text {
    grid-template-columns: repeat(16, 1ch);
  }

  .layer {
    background: var(--accent-soft);
  }

  .field {
    background: var(--accent);
    color: var(--on-accent);
  }

  .pane:focus-visible .picked {
    text-decoration: underline;
  }
</style>
