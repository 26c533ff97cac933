<script lang="ts" generics="Id extends string | number">
  interface Props {
    label: string;
    tabs: readonly { id: Id; label: string }[];
    value: Id;
    /** A small segmented control, for a card's or a page's header. */
    compact?: boolean;
    onchange?: (id: Id) => void;
  }

  let { label, tabs, value = $bindable(), compact = false, onchange }: Props = $props();
  const buttons: HTMLButtonElement[] = $state([]);

  function choose(id: Id): void {
    value = id;
    onchange?.(id);
  }

  function step(event: KeyboardEvent, from: number): void {
    const target = { ArrowLeft: from - 1, ArrowRight: from + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const to = (target + tabs.length) % tabs.length;
    buttons[to].focus();
    choose(tabs[to].id);
  }
</script>

<div role="tablist" aria-label={label} class={compact ? 'compact' : 'underlined'}>
  {#each tabs as tab, position (tab.id)}
    <button
      bind:this={buttons[position]}
      type="button"
      role="tab"
      aria-selected={tab.id === value}
      tabindex={tab.id === value ? 0 : -1}
      onclick={() => choose(tab.id)}
      onkeydown={(event) => step(event, position)}
    >
      {tab.label}
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
    flex: none;
  }

  button {
    border: 0;
    background: none;
    color: var(--muted);
    font-weight: 520;
    white-space: nowrap;
    cursor: pointer;
  }

  button:hover,
  [aria-selected='true'] {
    color: var(--text);
  }

  .underlined {
    gap: 20px;
    box-shadow: inset 0 -1px var(--border);
  }

  .underlined button {
    padding: 6px 1px 9px;
  }

  .underlined [aria-selected='true'] {
    box-shadow: inset 0 -2px var(--accent);
  }

  .compact {
    width: fit-content;
    padding: 2px;
    border: 1px solid var(--border);
    border-radius: 8px;
    background: var(--surface-2);
  }

  .compact button {
    height: 24px;
    padding: 0 10px;
    border-radius: var(--radius-small);
    font-size: 12px;
  }

  .compact [aria-selected='true'] {
    background: var(--surface);
    box-shadow: 0 0 0 1px var(--border-strong);
  }
</style>
