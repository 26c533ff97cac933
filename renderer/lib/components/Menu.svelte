<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import type { Snippet } from 'svelte';
  import type { Icon, MenuItem } from '../types.ts';
  import Button from './Button.svelte';
  import MenuList from './MenuList.svelte';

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
  <MenuList {...opened} onclose={() => (opened = undefined)} />
{/if}
