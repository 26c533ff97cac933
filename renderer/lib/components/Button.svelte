<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import { attempt } from '../state/feedback.svelte.ts';
  import type { Icon } from '../types.ts';
  import Spinner from './Spinner.svelte';

  interface Props extends Omit<HTMLButtonAttributes, 'onclick'> {
    variant?: 'primary' | 'secondary' | 'ghost' | 'danger';
    icon?: Icon;
    small?: boolean;
    /** Names a button that shows only its icon. */
    label?: string;
    href?: string;
    busy?: boolean;
    /** While a promise that it returns is pending the button is busy; a rejection is shown as a toast. */
    onclick?: (event: MouseEvent) => unknown;
    children?: Snippet;
  }

  const { variant = 'secondary', icon: Glyph, small, label, href, busy, onclick, children, ...rest }: Props = $props();

  let running = $state(false);
  const waiting = $derived(busy || running);
  const classes = $derived(['button', variant, { small, square: !children }]);

  async function click(event: MouseEvent): Promise<void> {
    if (waiting) return event.preventDefault();
    const result = onclick?.(event);
    if (!(result instanceof Promise)) return;
    running = true;
    await attempt(() => result);
    running = false;
  }
</script>

{#snippet content()}
  {#if waiting}<Spinner />{:else if Glyph}<Glyph size={small ? 14 : 15} />{/if}
  {@render children?.()}
{/snippet}

{#if href}
  <a class={classes} {href} aria-label={label} title={label}>{@render content()}</a>
{:else}
  <button type="button" aria-label={label} title={label} aria-busy={waiting} {...rest} class={classes} onclick={click}>
    {@render content()}
  </button>
{/if}

<style>
  .button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    height: var(--control-height);
    padding: 0 12px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-small);
    background: var(--surface);
    color: var(--text);
    font-weight: 520;
    text-decoration: none;
    white-space: nowrap;
    cursor: pointer;
  }

  .button:hover:not(:disabled) {
    background-image: linear-gradient(var(--hover), var(--hover));
  }

  .button:disabled {
    opacity: 0.5;
    cursor: default;
  }

  .small {
    --control-height: 26px;
    padding: 0 8px;
    font-size: 12px;
  }

  .square {
    width: var(--control-height);
    padding: 0;
  }

  .primary {
    border-color: transparent;
    background: var(--accent);
    color: var(--on-accent);
  }

  .danger {
    border-color: color-mix(in srgb, var(--danger) 40%, transparent);
    background: var(--danger-soft);
    color: var(--danger);
  }

  .ghost {
    border-color: transparent;
    background: none;
    color: var(--muted);
  }

  .ghost:hover:not(:disabled) {
    color: var(--text);
  }

  .button[aria-pressed='true'] {
    background: var(--accent-soft);
    color: var(--accent);
  }
</style>
