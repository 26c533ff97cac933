<script lang="ts">
  import Bit from './Bit.svelte';
  import { demandIn, linesOf, octetAt, OCTETS_PER_LINE, withBit } from './bits.ts';
  import type { Row } from './types.ts';

  interface Props {
    row: Row;
    disabled: boolean;
    onchange: (row: Row) => void;
  }

  const { row, disabled, onchange }: Props = $props();
  const BITS_PER_LINE = 8 * OCTETS_PER_LINE;
  const MOVES: Record<string, number | undefined> = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -BITS_PER_LINE,
    ArrowDown: BITS_PER_LINE,
    0: 1,
    1: 1,
  };
  const lines = $derived(linesOf(row));

  /** The grid is one stop for Tab; arrows move inside it, and typing a digit goes on to the next bit. */
  function steer(grid: HTMLElement): () => void {
    const move = (event: KeyboardEvent): void => {
      const step = MOVES[event.key];
      if (!step) return;
      const bits = [...grid.querySelectorAll('button')];
      bits[bits.findIndex((bit) => bit === event.target) + step]?.focus();
      event.preventDefault();
    };
    grid.addEventListener('keydown', move);
    return () => grid.removeEventListener('keydown', move);
  }

  function hexOf(offset: number): string {
    const [data, mask] = octetAt(row, offset);
    return mask === 0 ? '··' : (data & mask).toString(16).padStart(2, '0');
  }
</script>

<div class="bits" role="group" aria-label="Bits of the pattern" {@attach steer}>
  {#each lines as start, line (start)}
    {@const offsets = Array.from({ length: OCTETS_PER_LINE }, (_, i) => start + i)}
    <div class="line" class:apart={line > 0 && start - lines[line - 1] > OCTETS_PER_LINE}>
      <span class="offset mono muted">{start}</span>
      {#each offsets as offset (offset)}
        <span class="octet">
          {#each [7, 6, 5, 4, 3, 2, 1, 0] as position (position)}
            <Bit
              name="Byte {offset}, bit {position}"
              demand={demandIn(octetAt(row, offset), 1 << position)}
              tabindex={offset === 0 && position === 7 ? 0 : -1}
              {disabled}
              onchange={(demand) => onchange(withBit(row, offset, 1 << position, demand))}
            />
          {/each}
        </span>
      {/each}
      <span class="hex mono muted">{offsets.map(hexOf).join(' ')}</span>
    </div>
  {/each}
</div>

<style>
  .bits {
    display: grid;
    gap: 3px;
    max-height: 330px;
    overflow: auto;
    container-type: inline-size;
  }
  .line {
    --bit-width: clamp(12px, (100cqw - 190px) / 32, 24px);
    display: flex;
    align-items: center;
    gap: 6px;
  }
  .apart {
    margin-top: 3px;
    padding-top: 6px;
    border-top: 1px dashed var(--border-strong);
  }
  .offset {
    flex: none;
    width: 30px;
    text-align: right;
  }
  .octet {
    display: flex;
    gap: 1px;
  }
  .hex {
    white-space: pre;
  }
</style>
