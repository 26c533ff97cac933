<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import ExternalLink from '@lucide/svelte/icons/external-link';
  import { untrack, type Snippet } from 'svelte';
  import EquationInput from '../../lib/equation/EquationInput.svelte';
  import { attempt, Button, call, navigate, onCommand, Page, route, toast } from '../../lib/index.ts';
  import DetailCard from './DetailCard.svelte';
  import FindBox from './FindBox.svelte';
  import ListCard from './ListCard.svelte';
  import { Listing } from './listing.svelte.ts';
  import SaveDialog from './SaveDialog.svelte';
  import Splitter from './Splitter.svelte';
  import StreamDialog from './StreamDialog.svelte';
  import type { Abilities, Origin } from './types.ts';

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
  let dialog = $state<'save' | 'stream'>();
  /** The frame in the details. It stays while its row is out of sight, and when the filter changes. */
  let number = $state<number>();
  let listing = $state.raw<Listing>();

  $effect.pre(() => {
    const [view, time] = [{ ...origin, filter }, at];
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

  const applyFilter = (text: string): void =>
    navigate('packets', { filter: text.trim() || undefined, buffer: origin.buffer });

  onCommand('save', () => (dialog = 'save'));
</script>

<Page title="Packets" fill>
  {#snippet actions()}
    {@render picker()}
    {#if tools.wireshark}
      <Button icon={ExternalLink} onclick={() => call('packets.openInWireshark', { ...origin, filter })}>
        Open in Wireshark
      </Button>
    {/if}
    <Button icon={Download} disabled={!listing?.page.value?.total} onclick={() => (dialog = 'save')}>Save…</Button>
  {/snippet}
  {#if listing}
    <div class="toolbar">
      <div class="filter">
        <EquationInput
          bind:value={typed}
          onsubmit={applyFilter}
          label="Display filter"
          placeholder="Filter, such as dns or host 192.0.2.7 and tcp port 443"
        />
      </div>
      <FindBox {listing} bind:text={findText} />
    </div>
    <div class="panes">
      {#key listing}<ListCard {listing} {isGrowing} onclear={() => applyFilter('')} />{/key}
      {#if number !== undefined}
        <Splitter bind:share={detailShare} />
        <div class="detail" style:height="{detailShare}%">
          <DetailCard
            {origin}
            {number}
            hasTshark={tools.tshark}
            onfollow={({ equation, hasStream }) => {
              applyFilter(equation);
              if (hasStream) dialog = 'stream';
            }}
          />
        </div>
      {/if}
    </div>
    {#if dialog === 'save'}<SaveDialog {listing} {name} onclose={() => (dialog = undefined)} />{/if}
    {#if dialog === 'stream'}<StreamDialog view={listing.view} onclose={() => (dialog = undefined)} />{/if}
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
