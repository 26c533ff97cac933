<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    /** The button that it hangs from, and that gets the focus back. */
    anchor: HTMLElement;
    /** Where it opens instead, as a context menu does. */
    at?: { x: number; y: number };
    label: string;
    onclose: () => void;
    children: Snippet;
  }

  const { anchor, at, label, onclose, children }: Props = $props();
  const MARGIN = 4;

  let panel: HTMLElement;
  const stops = (): HTMLElement[] => [...panel.querySelectorAll<HTMLElement>('a, button:enabled')];

  $effect(() => {
    const opener = anchor;
    panel.showPopover();
    const { offsetWidth: width, offsetHeight: height } = panel;
    const { right, top, bottom } = at ? new DOMRect(at.x, at.y, width, 0) : opener.getBoundingClientRect();
    const x = Math.min(right - width, innerWidth - width - MARGIN);
    const y = bottom + height + 2 * MARGIN > innerHeight ? top - height - MARGIN : bottom + MARGIN;
    panel.style.inset = `${Math.max(MARGIN, y)}px auto auto ${Math.max(MARGIN, x)}px`;
    stops().at(0)?.focus();
    return () => document.activeElement === document.body && opener.focus({ preventScroll: true });
  });

  function onkeydown(event: KeyboardEvent): void {
    const all = stops();
    const at = all.findIndex((stop) => stop === document.activeElement);
    const target = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    event.stopPropagation();
    if (target !== undefined) all.at(target % all.length)?.focus();
    else if (event.key === 'Escape' || event.key === 'Tab') onclose();
    else return;
    event.preventDefault();
  }

  function closeFromOutside({ target }: Event): void {
    if (!(target instanceof Node && (panel.contains(target) || (!at && anchor.contains(target))))) onclose();
  }
</script>

<svelte:window
  onpointerdowncapture={closeFromOutside}
  onfocusin={closeFromOutside}
  onwheel={closeFromOutside}
  onresize={onclose}
/>

<div bind:this={panel} popover="manual" role="menu" aria-label={label} tabindex="-1" {onkeydown}>
  {@render children()}
</div>

<style>
  div {
    min-width: 180px;
    max-height: calc(100vh - 8px);
    margin: 0;
    padding: 4px;
    border: 1px solid var(--border);
    border-radius: 8px;
    background: var(--surface);
    color: var(--text);
    box-shadow: var(--shadow-raised);
    font: 13px/1.45 var(--font);
  }
</style>
