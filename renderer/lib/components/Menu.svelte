<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import type { Snippet } from 'svelte';
  import { attempt } from '../state/feedback.svelte.ts';
  import { route } from '../state/route.svelte.ts';
  import type { Icon, MenuItem } from '../types.ts';
  import Button from './Button.svelte';
  import Popover from './Popover.svelte';

  interface Props {
    label: string;
    items: readonly MenuItem[];
    icon?: Icon;
    small?: boolean;
    disabled?: boolean;
    tabindex?: number;
    /** The button's text. Without it the button is a small icon. */
    children?: Snippet;
  }

  const { label, items, icon, small, disabled, tabindex, children }: Props = $props();

  // The items are held as they were on opening: in a live table, the row beneath may become another.
  let opened = $state.raw<{ anchor: HTMLElement; label: string; items: readonly MenuItem[] }>();

  function toggle(event: MouseEvent): void {
    event.stopPropagation();
    opened = opened ? undefined : { anchor: event.currentTarget as HTMLElement, label, items };
  }

  function choose(event: MouseEvent, item: MenuItem): void {
    event.stopPropagation();
    opened?.anchor.focus();
    opened = undefined;
    if (item.href) route.go(item.href, false);
    if (item.run) void attempt(item.run);
  }
</script>

<Button
  variant={children ? 'secondary' : 'ghost'}
  small={small ?? !children}
  icon={icon ?? (children ? undefined : Ellipsis)}
  label={children ? undefined : label}
  aria-haspopup="menu"
  aria-expanded={opened !== undefined}
  {disabled}
  {tabindex}
  {children}
  onclick={toggle}
/>
{#if opened}
  <Popover anchor={opened.anchor} label={opened.label} onclose={() => (opened = undefined)}>
    {#each opened.items as item (item)}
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
{/if}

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
