<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import { MOST_SEARCH_LENGTH } from '../../../core/api/views/select.ts';
  import { onCommand } from '../state/commands.svelte.ts';

  let {
    label,
    placeholder = 'Search',
    value = $bindable(),
  }: { label: string; placeholder?: string; value: string } = $props();

  let input: HTMLInputElement;
  onCommand('find', () => input.select());
</script>

<div class="search">
  <Search size={14} />
  <input
    bind:this={input}
    bind:value
    type="search"
    aria-label={label}
    {placeholder}
    maxlength={MOST_SEARCH_LENGTH}
    spellcheck="false"
  />
</div>

<style>
  .search {
    position: relative;
    display: flex;
    align-items: center;
    width: 260px;
    max-width: 100%;
  }

  .search :global(svg) {
    position: absolute;
    left: 10px;
    color: var(--muted);
    pointer-events: none;
  }

  input {
    flex: 1;
    padding-left: 30px;
  }
</style>
