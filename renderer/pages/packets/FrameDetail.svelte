<script lang="ts" module>
  import { SvelteMap } from 'svelte/reactivity';

  /** What the user has opened and closed, which holds for every frame. */
  const opened = new SvelteMap<string, boolean>();
</script>

<script lang="ts">
  import { Tabs } from '../../lib/index.ts';
  import FieldTree from './FieldTree.svelte';
  import HexPane from './HexPane.svelte';
  import { fieldMenu } from './menus.ts';
  import { ancestorsOf, flatten, nodeAt, type Node } from './tree.ts';
  import type { Actions, Detail } from './types.ts';

  const { detail, actions }: { detail: Detail; actions: Actions } = $props();

  const FRAME = -1;
  let selectedKey = $state<string>();

  const nodes = $derived(flatten(detail.layers));
  const selected = $derived(nodes.find(({ key }) => key === selectedKey));
  const topLayer = $derived(
    detail.layers.findLast(({ name, label, children }) => (name !== 'data' || label === 'Text') && children.length > 0),
  );
  /** The octets in sight follow the selected field, until others are chosen. */
  let shownSource = $derived(selected ? (selected.field.source ?? FRAME) : (topLayer?.source ?? FRAME));
  const source = $derived(shownSource in detail.sources ? shownSource : undefined);
  const tabs = $derived([{ id: FRAME, label: 'Frame' }, ...detail.sources.map(({ label }, id) => ({ id, label }))]);
  const inSight = (node: Node | undefined): Node['field'] | undefined =>
    node?.field.source === source ? node?.field : undefined;

  const isOpen = ({ key, field, parent }: Node): boolean =>
    opened.get(key) ??
    (field === topLayer || parent?.field.children.length === 1 || field.name === 'tcp.analysis.flags');

  function pick(offset: number): void {
    const node = nodeAt(nodes, source, offset);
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
    onlink={actions.goTo}
    onmenu={({ field }, tree, at) => actions.showMenu(tree, at, fieldMenu(field, detail, actions))}
  />
  <div class="octets">
    {#if tabs.length > 1}<div class="sources">
        <Tabs label="Bytes of" {tabs} bind:value={shownSource} compact />
      </div>{/if}
    <HexPane
      hex={source === undefined ? detail.bytes : detail.sources[source].bytes}
      field={inSight(selected)}
      layer={inSight(selected && ancestorsOf(selected).at(-1))}
      onpick={pick}
    />
  </div>
</div>

<style>
  .panes {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  .octets {
    display: flex;
    flex: 0 1 auto;
    flex-direction: column;
    max-width: 63%;
    min-width: 0;
    border-left: 1px solid var(--border);
  }

  .sources {
    display: flex;
    flex: none;
    padding: 4px 10px 0;
    overflow-x: auto;
  }
</style>
