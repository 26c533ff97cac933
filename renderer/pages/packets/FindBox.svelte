<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import X from '@lucide/svelte/icons/x';
  import { attempt, Button, SearchBox, toast } from '../../lib/index.ts';
  import type { Listing } from './listing.svelte.ts';

  let { listing, text = $bindable() }: { listing: Listing; text: string } = $props();

  async function search(backwards: boolean): Promise<void> {
    if (text === '') return;
    const number = /^#([1-9]\d{0,14})$/.exec(text.replaceAll(',', ''))?.[1];
    const sought = number ? { number: Number(number) } : { text };
    const end = backwards ? Number.MAX_SAFE_INTEGER : 0;
    const from = listing.cursor === undefined ? end : listing.cursor + (backwards ? -1 : 1);
    let outcome = await listing.seek(sought, from, backwards);
    if (outcome === 'none' && from !== end) outcome = await listing.seek(sought, end, backwards);
    if (outcome === 'none')
      toast(number ? `This list has no packet ${number}` : `No packet in this list contains “${text}”`);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (!(event.target instanceof HTMLInputElement)) return;
    if (event.key === 'Enter') void attempt(() => search(event.shiftKey));
    if (event.key === 'Escape') listing.stopSearching();
  }
</script>

<div class="find" role="presentation" {onkeydown}>
  <SearchBox label="Find in packets" placeholder="Find text, 0a 1b or #number" bind:value={text} />
  <Button variant="ghost" icon={ChevronUp} label="Find previous" disabled={!text} onclick={() => search(true)} />
  <Button variant="ghost" icon={ChevronDown} label="Find next" disabled={!text} onclick={() => search(false)} />
  {#if listing.searchedTo !== undefined}
    <Button variant="ghost" icon={X} label="Stop searching" onclick={() => listing.stopSearching()} />
  {/if}
</div>

<style>
  .find {
    display: flex;
    flex: none;
  }
</style>
