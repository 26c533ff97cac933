<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import { MOST_SEARCH_LENGTH } from '../../core/api/views/select.ts';
  import { attempt } from '../lib/state/feedback.svelte.ts';
  import { poll } from '../lib/state/poll.svelte.ts';
  import { route } from '../lib/state/route.svelte.ts';
  import { fixedDestinations, seenDestinations, type Destination } from './destinations.ts';

  const { onclose }: { onclose: () => void } = $props();
  const id = $props.id();

  let text = $state('');
  const search = $derived(text.trim());
  let cursor = $state(0);

  const seen = poll(
    async () => {
      const asked = search;
      return { asked, found: await seenDestinations(asked) };
    },
    { every: Infinity },
  );
  const isAnswered = $derived(seen.value?.asked === search);
  const found = $derived([...fixedDestinations(search), ...((isAnswered && seen.value?.found) || [])]);

  function show(dialog: HTMLDialogElement): () => void {
    const opener = document.activeElement;
    dialog.showModal();
    return () => opener instanceof HTMLElement && opener.focus();
  }

  function choose({ href, run }: Destination): void {
    onclose();
    if (href) route.go(href, false);
    if (run) void attempt(run);
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || event.isComposing || found.length === 0) return;
    event.preventDefault();
    if (step === 0) return choose(found[cursor]);
    cursor = (cursor + step + found.length) % found.length;
    document.getElementById(`${id}-${cursor}`)?.scrollIntoView({ block: 'nearest' });
  }
</script>

<dialog aria-label="Go to" closedby="any" onclose={() => onclose()} {@attach show}>
  <div class="ask row">
    <Search size={16} />
    <input
      role="combobox"
      aria-label="Go to"
      aria-expanded={found.length > 0}
      aria-controls={id}
      aria-activedescendant={found.length > 0 ? `${id}-${cursor}` : undefined}
      placeholder="Go to a page, host, site or action"
      maxlength={MOST_SEARCH_LENGTH}
      spellcheck="false"
      autocomplete="off"
      bind:value={text}
      oninput={() => (cursor = 0)}
      {onkeydown}
    />
    <kbd>Esc</kbd>
  </div>
  <div {id} class="found" role="listbox" aria-label="Results" hidden={found.length === 0}>
    {#each found as item, position (position)}
      <!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus -->
      <div
        id="{id}-{position}"
        class="row"
        role="option"
        aria-selected={position === cursor}
        onpointermove={() => (cursor = position)}
        onclick={() => choose(item)}
      >
        {#if item.icon}<item.icon size={15} />{/if}
        <span class="truncate">{item.label} <span class="muted">{item.detail}</span></span>
        <span class="kind muted">{item.kind}</span>
      </div>
    {/each}
  </div>
  {#if found.length === 0}<p class="muted" role="status">{isAnswered ? 'Nothing by that name.' : 'Looking…'}</p>{/if}
</dialog>

<style>
  dialog {
    width: 560px;
    margin-top: 12vh;
    padding: 0;
    border: 1px solid var(--border);
    border-radius: 12px;
    background: var(--surface);
    color: var(--text);
    box-shadow: var(--shadow-raised);
  }

  dialog::backdrop {
    background: #060b1280;
  }

  dialog :global(svg) {
    color: var(--muted);
  }

  .ask {
    padding: 0 16px;
    border-bottom: 1px solid var(--border);
  }

  input {
    flex: 1;
    height: 48px;
    padding: 0 2px;
    border: 0;
    outline: none;
    font-size: 15px;
  }

  .found {
    max-height: min(420px, 60vh);
    padding: 6px;
    overflow-y: auto;
  }

  [role='option'] {
    height: 34px;
    gap: 10px;
    padding: 0 10px;
    border-radius: var(--radius-small);
    cursor: pointer;
  }

  [aria-selected='true'] {
    background: var(--accent-soft);
  }

  .truncate .muted {
    margin-left: 6px;
  }

  .kind {
    margin-left: auto;
    font-size: 12px;
  }

  p {
    padding: 22px;
    text-align: center;
  }
</style>
