<script lang="ts">
  import { toast } from '../../lib/index.ts';
  import FindControls from './FindControls.svelte';
  import type { Listing } from './listing.svelte.ts';

  let { listing, text = $bindable() }: { listing: Listing; text: string } = $props();

  async function search(backwards: boolean): Promise<void> {
    const number = /^#([1-9]\d{0,14})$/.exec(text.replaceAll(',', ''))?.[1];
    const sought = number ? { number: Number(number) } : { text };
    const end = backwards ? Number.MAX_SAFE_INTEGER : 0;
    const from = listing.cursor === undefined ? end : listing.cursor + (backwards ? -1 : 1);
    let outcome = await listing.seek(sought, from, backwards);
    if (outcome === 'none' && from !== end) outcome = await listing.seek(sought, end, backwards);
    if (outcome === 'none')
      toast(number ? `This list has no packet ${number}` : `No packet in this list contains “${text}”`);
  }
</script>

<FindControls
  label="Find in packets"
  placeholder="Find text, 0a 1b or #number"
  bind:text
  isSearching={listing.searchedTo !== undefined}
  onsearch={search}
  onstop={() => listing.stopSearching()}
/>
