<script lang="ts" module>
  import { SvelteMap } from 'svelte/reactivity';

  /** What the user has opened and closed, which holds for every frame. */
  const opened = new SvelteMap<string, boolean>();
</script>

<script lang="ts">
  import FieldTree from './FieldTree.svelte';
  import HexPane from './HexPane.svelte';
  import { ancestorsOf, flatten, nodeAt, type Node } from './tree.ts';
  import type { Detail } from './types.ts';

  const { detail }: { detail: Detail } = $props();

  let selectedKey = $state<string>();

  const nodes = $derived(flatten(detail.layers));
  const selected = $derived(nodes.find(({ key }) => key === selectedKey));
  const topLayer = $derived(detail.layers.findLast(({ name, children }) => name !== 'data' && children.length > 0));

  const isOpen = ({ key, field, parent }: Node): boolean =>
    opened.get(key) ?? (field === topLayer || parent?.field.children.length === 1);

  function pick(offset: number): void {
    const node = nodeAt(nodes, offset);
    for (const ancestor of node ? ancestorsOf(node) : []) opened.set(ancestor.key, true);
    selectedKey = node?.key;
  }
</script>

<div class="panes">
  <FieldTree
    {nodes}
    {selected}
    {isOpen}
    onselect={({ key }) => (selectedKey = key)}
    onopen={({ key }, open) => opened.set(key, open)}
  />
  <HexPane
    hex={detail.bytes}
    field={selected?.field}
    layer={selected && ancestorsOf(selected).at(-1)?.field}
    onpick={pick}
  />
</div>

<style>
  .panes {
    display: flex;
    flex: 1;
    min-height: 0;
  }
</style>
