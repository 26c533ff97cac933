<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import { attempt } from '../state/feedback.svelte.ts';
  import { route } from '../state/route.svelte.ts';
  import type { MenuItem } from '../types.ts';
  import Popover from './Popover.svelte';

  type Props = Omit<ComponentProps<typeof Popover>, 'children'> & { items: readonly MenuItem[] };

  const { items, anchor, at, label, onclose }: Props = $props();

  function choose(event: MouseEvent, item: MenuItem): void {
    event.stopPropagation();
    anchor.focus({ preventScroll: true });
    onclose();
    if (item.href) route.go(item.href, false);
    if (item.run) void attempt(item.run);
  }
</script>

<Popover {anchor} {at} {label} {onclose}>
  {#each items as item (item)}
    <button
      type="button"
      role="menuitem"
      class:danger={item.danger}
      disabled={item.disabled}
      onclick={(event) => choose(event, item)}
    >
      {#if item.icon}<item.icon size={15} />{/if}
      <span class="truncate">{item.label}</span>
    </button>
  {/each}
</Popover>

<style>
  button {
    display: flex;
    align-items: center;
    gap: 9px;
    width: 100%;
    max-width: 360px;
    height: 30px;
    padding: 0 10px;
    border: 0;
    border-radius: 5px;
    outline-offset: -2px;
    background: none;
    cursor: pointer;
  }

  button:not(.danger) :global(svg) {
    color: var(--muted);
  }

  button:hover:enabled,
  button:focus-visible {
    background: var(--hover);
  }

  button:disabled {
    opacity: 0.5;
    cursor: default;
  }

  .danger {
    color: var(--danger);
  }
</style>
