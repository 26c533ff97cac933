<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { ancestorsOf, type Node } from './tree.ts';

  interface Props {
    nodes: readonly Node[];
    selected: Node | undefined;
    isOpen: (node: Node) => boolean;
    onselect: (node: Node) => void;
    onopen: (node: Node, open: boolean) => void;
    onlink: (number: number) => void;
    onmenu: (node: Node, tree: HTMLElement, at: { x: number; y: number }) => void;
  }

  const { nodes, selected, isOpen, onselect, onopen, onlink, onmenu }: Props = $props();
  const id = $props.id();
  let tree: HTMLElement;

  const shown = $derived(nodes.filter((node) => ancestorsOf(node).every(isOpen)));
  const at = $derived(selected ? shown.indexOf(selected) : -1);
  const isBranch = (node: Node): boolean => node.field.children.length > 0;

  $effect(() => document.getElementById(`${id}-${at}`)?.scrollIntoView({ block: 'nearest' }));

  /** Without a pointer, under the line. */
  function openMenu(node: Node, pointer?: MouseEvent): void {
    const line = document.getElementById(`${id}-${shown.indexOf(node)}`)?.getBoundingClientRect();
    pointer?.preventDefault();
    onselect(node);
    onmenu(node, tree, { x: pointer?.clientX ?? (line?.left ?? 0) + 40, y: pointer?.clientY ?? line?.bottom ?? 0 });
  }

  function onkeydown(event: KeyboardEvent): void {
    const goTo = (index: number): void => onselect(shown[Math.max(0, Math.min(shown.length - 1, index))]);
    const node = shown[Math.max(0, at)];
    const isOpenBranch = isBranch(node) && isOpen(node);
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => goTo(at + 1),
      ArrowUp: () => goTo(at - 1),
      Home: () => goTo(0),
      End: () => goTo(Infinity),
      ArrowRight: () => (isOpenBranch ? goTo(at + 1) : onopen(node, true)),
      ArrowLeft: () => (isOpenBranch ? onopen(node, false) : onselect(node.parent ?? node)),
      Enter: () => (node.field.isLink ? onlink(Number(node.field.value)) : onopen(node, !isOpenBranch)),
      ContextMenu: () => openMenu(node),
      ' ': () => openMenu(node),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]?.();
  }

  /** The first click on a line shows its bytes and opens it; only a second one, or the arrow, closes it. */
  function click({ target }: MouseEvent, node: Node): void {
    const toggles = node === selected || (target instanceof Element && target.closest('.arrow') !== null);
    if (getSelection()?.isCollapsed !== false) onopen(node, !(toggles && isOpen(node)));
    onselect(node);
  }
</script>

<div
  bind:this={tree}
  class="tree"
  role="tree"
  tabindex="0"
  aria-label="Fields"
  aria-activedescendant={at >= 0 ? `${id}-${at}` : undefined}
  {onkeydown}
>
  {#each shown as node, index (node.key)}
    {@const { label, text, name, value, isLink, isDerived } = node.field}
    <!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus -->
    <div
      id="{id}-{index}"
      role="treeitem"
      class:derived={isDerived}
      class:layer={node.depth === 0}
      aria-level={node.depth + 1}
      aria-selected={node === selected}
      aria-expanded={isBranch(node) ? isOpen(node) : undefined}
      style:--depth={node.depth}
      title={[name, text].filter(Boolean).join('\n')}
      onclick={(event) => click(event, node)}
      oncontextmenu={(event) => openMenu(node, event)}
    >
      <span class="arrow">
        {#if isBranch(node)}<ChevronRight size={13} />{/if}
      </span>
      <span class="label">{label}</span>
      {#if isLink}
        <!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_static_element_interactions -->
        <span class="link mono" onclick={() => onlink(Number(value))}>{text}</span>
      {:else}
        <span class={['truncate', isBranch(node) ? 'muted' : 'mono']}>{text}</span>
      {/if}
    </div>
  {/each}
</div>

<style>
  .tree {
    flex: 1;
    min-width: 0;
    padding: 4px 0;
    overflow: hidden auto;
    outline-offset: -2px;
    font-size: 12px;
  }

  [role='treeitem'] {
    display: flex;
    align-items: center;
    height: 22px;
    padding: 0 12px 0 calc(6px + 16px * var(--depth));
    cursor: default;
  }

  [role='treeitem']:hover {
    background: var(--hover);
  }

  [role='treeitem'][aria-selected='true'] {
    background: var(--accent-soft);
  }

  .arrow {
    display: grid;
    flex: none;
    place-items: center;
    width: 20px;
    height: 100%;
    color: var(--muted);
  }

  [aria-expanded='true'] .arrow :global(svg) {
    rotate: 90deg;
  }

  .label {
    flex: none;
    margin-right: 10px;
    color: var(--muted);
    white-space: nowrap;
  }

  [aria-expanded] .label {
    color: var(--text);
  }

  /* Worked out, and not in the bytes. */
  .derived:not(.layer) .label {
    font-style: italic;
  }

  .link {
    color: var(--accent);
    text-decoration: underline;
    cursor: pointer;
  }

  .layer .label {
    font-weight: 600;
  }
</style>
