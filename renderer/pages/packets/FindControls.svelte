<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import X from '@lucide/svelte/icons/x';
  import { attempt, Button, SearchBox } from '../../lib/index.ts';

  interface Props {
    label: string;
    placeholder: string;
    text: string;
    isSearching: boolean;
    onsearch: (backwards: boolean) => Promise<void>;
    onstop: () => void;
  }

  let { label, placeholder, text = $bindable(), isSearching, onsearch, onstop }: Props = $props();

  function onkeydown(event: KeyboardEvent): void {
    if (!(event.target instanceof HTMLInputElement)) return;
    if (event.key === 'Enter' && text !== '') void attempt(() => onsearch(event.shiftKey));
    if (event.key === 'Escape') onstop();
  }
</script>

<div class="find" role="presentation" {onkeydown}>
  <SearchBox {label} {placeholder} bind:value={text} />
  <Button variant="ghost" icon={ChevronUp} label="Find previous" disabled={!text} onclick={() => onsearch(true)} />
  <Button variant="ghost" icon={ChevronDown} label="Find next" disabled={!text} onclick={() => onsearch(false)} />
  {#if isSearching}<Button variant="ghost" icon={X} label="Stop searching" onclick={onstop} />{/if}
</div>

<style>
  .find {
    display: flex;
    flex: none;
  }

  @media (width < 1200px) {
    .find :global(.search) {
      width: 220px;
    }
  }
</style>
