<script lang="ts">
  import ArrowLeftRight from '@lucide/svelte/icons/arrow-left-right';
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Plus from '@lucide/svelte/icons/plus';
  import Server from '@lucide/svelte/icons/server';
  import Settings2 from '@lucide/svelte/icons/settings-2';
  import Trash from '@lucide/svelte/icons/trash';
  import { SvelteMap } from 'svelte/reactivity';
  import type { ProtocolNode } from '../../../core/api/features/traffic/protocols.ts';
  import {
    Async,
    Badge,
    Button,
    call,
    Card,
    confirm,
    current,
    DataTable,
    Empty,
    formatBytes,
    href,
    Meter,
    Page,
    poll,
    SearchBox,
    Switch,
    Tabs,
  } from '../../lib/index.ts';
  import type { Column, MenuItem } from '../../lib/index.ts';
  import AddProtocol from './AddProtocol.svelte';
  import Collections from './Collections.svelte';
  import { numberText, treeRows, type TreeRow } from './tree.ts';

  const BRANCHES = [
    { id: 'wildcard', label: 'Any link layer' },
    { id: 'exact', label: 'By link layer' },
  ];
  const COLLECTED = { addressMap: 'address map', hosts: 'hosts', matrix: 'conversations' } as const;
  const BASES: Record<string, string> = {
    any: 'EtherType or raw IP',
    'any-llc': 'LLC header',
    'any-vsnap': 'vendor’s SNAP',
  };
  const COLORS = { link: 7, vlan: 7, vendor: 7, network: 1, transport: 5, application: 0, verb: 4 };

  let branch = $state('wildcard');
  let unseen = $state(false);
  let search = $state('');
  let adding = $state.raw<{ parent?: ProtocolNode }>();
  let configured = $state<number>();
  const opened = new SvelteMap<number, boolean>();

  const everything = $derived(unseen || search.trim() !== '');
  const tree = poll(() =>
    call('traffic.protocols', { ...current.scope, wildcard: branch === 'wildcard', unseen: everything }),
  );
  const nodes = $derived(tree.value ?? []);
  const total = $derived(nodes.reduce((sum, { parent, octets }) => sum + (parent === undefined ? octets : 0), 0));
  const configuredNode = $derived(nodes.find(({ id }) => id === configured));

  const isOpen = ({ id, level, packets }: ProtocolNode): boolean =>
    opened.get(id) ?? (level !== 'application' && (packets > 0 || !unseen));
  const rows = $derived(treeRows(nodes, search, isOpen));

  const collecting = ({ collects }: TreeRow): string =>
    Object.entries(COLLECTED)
      .flatMap(([key, label]) => (collects[key as keyof typeof COLLECTED] ? label : []))
      .join(', ') || (collects.hosts === false ? 'nothing' : '');

  const columns = (
    [
      { key: 'name', title: 'Protocol', width: 220, grow: 2, cell: name },
      { key: 'number', title: 'Type or port', numeric: true, mono: true, width: 96, text: numberText },
      { key: 'packets', title: 'Packets', numeric: true },
      { key: 'octets', title: 'Bytes', numeric: true, width: 90, text: ({ octets }) => formatBytes(octets) },
      { key: 'share', title: 'Share of bytes', width: 140, grow: 2, cell: share },
      { key: 'collects', title: 'Also counted for', width: 236, grow: 2, spare: 1, cell: collects },
    ] satisfies Column<TreeRow>[] as Column<TreeRow>[]
  ).map((column) => ({ ...column, sortable: false }));

  function toggle({ id, open }: TreeRow): void {
    if (open !== undefined) opened.set(id, !open);
  }

  async function remove({ id, name }: TreeRow): Promise<void> {
    const text = 'Its counts are deleted, and its packets count under its parent from now on.';
    if (!(await confirm({ title: `Remove ${name}?`, text, action: 'Remove', danger: true }))) return;
    await call('traffic.removeProtocol', { session: current.session, id });
    tree.refresh();
  }

  function menuOf(row: TreeRow): MenuItem[] {
    const protocol = row.path;
    const items = [
      protocol && row.collects.hosts && { label: 'Show hosts', icon: Server, href: href('hosts', { protocol }) },
      protocol &&
        row.collects.matrix && {
          label: 'Show conversations',
          icon: ArrowLeftRight,
          href: href('hosts', { view: 'conversations', protocol }),
        },
      row.collects.hosts !== undefined && {
        label: 'Choose what is collected…',
        icon: Settings2,
        run: () => (configured = row.id),
      },
      row.childLimit > 0 && { label: 'Add a child protocol…', icon: Plus, run: () => (adding = { parent: row }) },
      row.custom && { label: 'Remove', icon: Trash, danger: true, run: () => remove(row) },
    ];
    return items.flatMap((item) => item || []);
  }
</script>

{#snippet name(row: TreeRow)}
  {@const Chevron = row.open ? ChevronDown : ChevronRight}
  <span class="row name" style:padding-left="{row.depth * 18}px" class:muted={row.packets === 0}>
    <span class="chevron muted">
      {#if row.open !== undefined}<Chevron size={14} /><span class="visually-hidden">
          {row.open ? 'Open' : 'Closed'}:
        </span>{/if}
    </span>
    <span class:truncate={row.depth > 0}>{row.name}</span>
    {#if row.depth === 0}<span class="muted truncate">{BASES[row.name]}</span>{/if}
    {#if row.custom}<Badge tone="accent">added</Badge>{/if}
    {#if !row.active}<Badge tone="warning">inactive</Badge>{/if}
  </span>
{/snippet}
{#snippet share(row: TreeRow)}<Meter share={row.octets / total} color={COLORS[row.level]} />{/snippet}
{#snippet collects(row: TreeRow)}<span class="muted">{collecting(row)}</span>{/snippet}

<Page title="Protocols" subtitle="What the traffic carries, layer by layer, down to each application’s commands." fill>
  {#snippet actions()}
    <Tabs compact label="Branch" tabs={BRANCHES} bind:value={branch} />
    <Button icon={Plus} onclick={() => (adding = {})}>Add an application</Button>
  {/snippet}
  <Card fill flush>
    <Async of={tree}>
      <DataTable
        label="protocols"
        {columns}
        {rows}
        searchable={false}
        exportName="protocols"
        onopen={toggle}
        actions={(row) => ({ name: row.name, equation: row.equation, more: menuOf(row) })}
      >
        {#snippet toolbar()}
          <SearchBox label="Search protocols" placeholder="Search by name or port" bind:value={search} />
          <Switch label="Include those with no traffic" bind:checked={unseen} />
        {/snippet}
        {#snippet empty()}
          {#if everything}
            <Empty title="No such protocol" text="If it has a port of its own, you can add it." />
          {:else}
            <Empty title="No protocols yet" text="Each appears with its first packet." />
          {/if}
        {/snippet}
      </DataTable>
    </Async>
  </Card>
</Page>

{#if adding}<AddProtocol parent={adding.parent} onadded={tree.refresh} onclose={() => (adding = undefined)} />{/if}
{#if configuredNode}<Collections
    protocol={configuredNode}
    onchange={tree.refresh}
    onclose={() => (configured = undefined)}
  />{/if}

<style>
  .name {
    gap: 6px;
  }

  .chevron {
    display: flex;
    flex: none;
    width: 14px;
  }
</style>
