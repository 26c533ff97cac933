<script lang="ts">
  import { type Demand, DEMANDS, MEANINGS } from './bits.ts';

  interface Props {
    name: string;
    demand: Demand;
    disabled: boolean;
    tabindex?: number;
    onchange: (demand: Demand) => void;
  }

  const { name, demand, disabled, tabindex, onchange }: Props = $props();
  const TYPED: Record<string, Demand | undefined> = { 0: '0', 1: '1', '.': '·', x: '·', Delete: '·', Backspace: '·' };

  function type({ key }: KeyboardEvent): void {
    const typed = TYPED[key];
    if (typed) onchange(typed);
  }
</script>

<button
  type="button"
  class="bit mono"
  class:equal={demand === '0' || demand === '1'}
  class:different={demand.startsWith('≠')}
  aria-label="{name}: {MEANINGS[demand]}"
  {disabled}
  {tabindex}
  onclick={() => onchange(DEMANDS[(DEMANDS.indexOf(demand) + 1) % DEMANDS.length])}
  onkeydown={type}
>
  {demand.at(-1)}
</button>

<style>
  .bit {
    flex: none;
    width: var(--bit-width, 16px);
    height: 22px;
    padding: 0;
    border: 0;
    border-radius: 3px;
    outline-offset: -1px;
    background: var(--surface-2);
    color: var(--muted);
    font: 12px var(--font-mono);
  }
  .bit:enabled {
    cursor: pointer;
  }
  .bit:enabled:hover {
    box-shadow: inset 0 0 0 1px var(--accent);
  }
  .equal {
    background: var(--accent);
    color: var(--on-accent);
  }
  .different {
    background: var(--warning-soft);
    color: var(--warning);
    font-weight: 600;
    text-decoration: overline;
  }
</style>
