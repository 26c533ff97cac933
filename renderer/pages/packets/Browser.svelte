<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import ExternalLink from '@lucide/svelte/icons/external-link';
  import History from '@lucide/svelte/icons/history';
  import { untrack, type ComponentProps, type Snippet } from 'svelte';
  import MenuList from '../../lib/components/MenuList.svelte';
  import EquationInput from '../../lib/equation/EquationInput.svelte';
  import { attempt, Button, call, Menu, navigate, onCommand, Page, period, route, toast } from '../../lib/index.ts';
  import ConversationDialog from './conversation/ConversationDialog.svelte';
  import DetailCard from './DetailCard.svelte';
  import FindBox from './FindBox.svelte';
  import ListCard from './ListCard.svelte';
  import { Listing } from './listing.svelte.ts';
  import { recentFilters } from './preferences.svelte.ts';
  import SaveDialog from './SaveDialog.svelte';
  import Splitter from './Splitter.svelte';
  import type { Abilities, Actions, ConversationTab, Origin } from './types.ts';

  interface Props {
    origin: Origin;
    name: string;
    isGrowing: boolean;
    tools: Abilities;
    picker: Snippet;
  }

  const { origin, name, isGrowing, tools, picker }: Props = $props();

  const filter = $derived(route.params.filter?.trim() ?? '');
  const at = $derived(Number(route.params.at ?? NaN));
  let typed = $derived(filter);
  let findText = $state('');
  let detailShare = $state(46);
  let isSaving = $state(false);
  let followed = $state<{ filter: string; isTcp: boolean; tab: ConversationTab }>();
  let menu = $state.raw<Omit<ComponentProps<typeof MenuList>, 'onclose'>>();
  /** The frame in the details. It stays while its row is out of sight, and when the filter changes. */
  let number = $state<number>();
  let listing = $state.raw<Listing>();

  $effect.pre(() => {
    const [view, time] = [{ ...origin, filter, range: period.range }, at];
    untrack(() => {
      listing = new Listing(view);
      void attempt(() => findPlace(time));
    });
  });

  $effect(() => {
    const row = listing?.cursor === undefined ? undefined : listing.rowAt(listing.cursor);
    if (row) number = row.number;
  });

  async function findPlace(time: number): Promise<void> {
    const sought = Number.isFinite(time) ? { time } : number === undefined ? undefined : { number };
    // The list itself reports a filter or a file that fails.
    const outcome = sought && (await listing?.seek(sought).catch(() => 'stopped'));
    if (outcome !== 'none') return;
    number = undefined;
    if (Number.isFinite(time)) toast('This list has no packet from that time on');
  }

  function applyFilter(text: string): void {
    if (text.trim()) recentFilters.add(text.trim());
    navigate('packets', { filter: text.trim() || undefined, buffer: origin.buffer });
  }

  /** A packet that the filter hides is shown in the details alone. */
  async function goTo(wanted: number): Promise<void> {
    followed = undefined;
    if ((await listing?.seek({ number: wanted }, 0, false, true)) !== 'none') return;
    listing?.deselect();
    number = wanted;
  }

  const browsing: Actions = $derived({
    filter,
    applyFilter,
    goTo: (wanted) => void attempt(() => goTo(wanted)),
    showMenu: (anchor, at, items) => (menu = { anchor, at, items, label: 'Packet actions' }),
    follow({ equation, transport }, tab) {
      applyFilter(equation);
      if (transport) followed = { filter: equation, isTcp: transport === 'tcp', tab };
    },
  });

  const history = $derived([
    ...recentFilters.items.toReversed().map((equation) => ({ label: equation, run: () => applyFilter(equation) })),
    { label: 'Forget these filters', danger: true, run: () => (recentFilters.items = []) },
  ]);

  onCommand('save', () => (isSaving = true));
</script>

<Page title="Packets" fill>
  {#snippet actions()}
    {@render picker()}
    {#if tools.wireshark}
      <Button
        icon={ExternalLink}
        disabled={(filter !== '' || period.range !== undefined) && listing?.page.value?.progress !== 1}
        onclick={() => call('packets.openInWireshark', { ...origin, filter, range: period.range })}
      >
        Open in Wireshark
      </Button>
    {/if}
    <Button icon={Download} disabled={!listing?.page.value?.total} onclick={() => (isSaving = true)}>Save…</Button>
  {/snippet}
  {#if listing}
    <div class="toolbar">
      <div class="filter">
        <EquationInput
          bind:value={typed}
          onsubmit={applyFilter}
          label="Display filter"
          placeholder="Filter, such as dns or tcp.port == 443"
        />
      </div>
      <Menu label="Recent filters" icon={History} small={false} disabled={history.length === 1} items={history} />
      <FindBox {listing} bind:text={findText} />
    </div>
    <div class="panes">
      {#key listing}<ListCard {listing} {isGrowing} actions={browsing} />{/key}
      {#if number !== undefined}
        <Splitter bind:share={detailShare} />
        <div class="detail" style:height="{detailShare}%">
          <DetailCard
            {origin}
            {number}
            hasTshark={tools.tshark}
            analyzed={listing.page.value?.analyzed ?? 0}
            actions={browsing}
          />
        </div>
      {/if}
    </div>
    {#if isSaving}<SaveDialog {listing} {name} onclose={() => (isSaving = false)} />{/if}
    {#if followed}
      <ConversationDialog
        view={{ ...origin, filter: followed.filter }}
        isTcp={followed.isTcp}
        bind:tab={followed.tab}
        ongoto={browsing.goTo}
        onclose={() => (followed = undefined)}
      />
    {/if}
    {#if menu}{#key menu}<MenuList {...menu} onclose={() => (menu = undefined)} />{/key}{/if}
  {/if}
</Page>

<style>
  .toolbar {
    display: flex;
    align-items: start;
    gap: 8px;
  }

  .filter {
    flex: 1;
    min-width: 0;
  }

  .panes,
  .detail {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }

  .panes {
    flex: 1 1 0;
  }

  .detail {
    flex: none;
  }
</style>
