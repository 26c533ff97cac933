<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import ChevronsLeft from '@lucide/svelte/icons/chevrons-left';
  import ChevronsRight from '@lucide/svelte/icons/chevrons-right';
  import Download from '@lucide/svelte/icons/download';
  import type { Snippet } from 'svelte';
  import {
    Async,
    Button,
    call,
    Empty,
    formatBytes,
    formatCount,
    formatPercent,
    Loading,
    Menu,
    type OutputOf,
    saveFile,
    toast,
  } from '../../../lib/index.ts';
  import FindControls from '../FindControls.svelte';
  import type { ViewName } from '../types.ts';
  import { pollUntilWhole } from './gradual.svelte.ts';
  import { asHex, asText, type Parts } from './spelling.ts';

  type Hit = Extract<OutputOf<'packets.findInConversation'>, { state: 'found' }>;

  const { view, form, picker }: { view: ViewName; form: 'text' | 'hex'; picker: Snippet } = $props();

  const FAR = Number.MAX_SAFE_INTEGER;
  let wanted = $state(0);
  let text = $state('');
  let hit = $state.raw<Hit>();
  let isSearching = $state(false);
  let searches = 0;

  const transcript = pollUntilWhole((afresh) => call('packets.follow', { ...view, page: wanted, afresh }));

  /** As one string, so that the turns aren't spelled again while only the progress changes. */
  const shown = $derived(JSON.stringify([transcript.value?.page, transcript.value?.turns ?? []]));
  const turns = $derived.by(() => {
    const [page, all] = JSON.parse(shown) as [number, OutputOf<'packets.follow'>['turns']];
    let offset = hit && hit.page === page ? hit.offset : -FAR;
    return all.map((turn) => {
      const [from, to] = offset >= 0 && 2 * offset < turn.data.length ? [offset, offset + (hit?.length ?? 0)] : [0, 0];
      offset -= turn.data.length / 2;
      return { ...turn, parts: (form === 'text' ? asText : asHex)(turn.data, from, to) };
    });
  });

  function stop(): void {
    searches++;
    isSearching = false;
  }
  $effect(() => stop);

  /** True once it has found the text, or has been stopped. */
  async function seek(start: { page: number; offset: number }, backwards: boolean): Promise<boolean> {
    const search = searches;
    for (let from = start; ;) {
      const result = await call('packets.findInConversation', { ...view, text, from, backwards });
      if (search !== searches) return true;
      if (result.state === 'none') return false;
      from = { page: result.page, offset: result.offset };
      if (result.state !== 'found') continue;
      [hit, wanted] = [result, result.page];
      return true;
    }
  }

  async function search(backwards: boolean): Promise<void> {
    const own = ++searches;
    const offset = hit?.page === wanted ? hit.offset + (backwards ? -1 : 1) : backwards ? FAR : 0;
    const end = backwards ? { page: FAR, offset: FAR } : { page: 0, offset: 0 };
    isSearching = true;
    try {
      if ((await seek({ page: wanted, offset }, backwards)) || (await seek(end, backwards))) return;
      hit = undefined;
      toast(`This conversation doesn’t contain “${text}”`);
    } finally {
      if (own === searches) isSearching = false;
    }
  }

  async function save(side?: number): Promise<void> {
    const saved = await saveFile('conversation.bin', [], (path) =>
      call('packets.saveConversation', { ...view, path, side }),
    );
    if (saved) toast(`Saved ${formatBytes(saved.octets)}`, 'success');
  }

  const reveal = (mark: HTMLElement): void => void (hit && mark.scrollIntoView({ block: 'center' }));
</script>

<!-- prettier-ignore -->
{#snippet spelled([before, marked, after]: Parts)}{before}{#if marked}<mark {@attach reveal}>{marked}</mark>{/if}{after}{/snippet}

<div class="row">
  {@render picker()}
  <span class="spacer"></span>
  <FindControls
    label="Find in the conversation"
    placeholder="Find text or 0a 1b"
    bind:text
    {isSearching}
    onsearch={search}
    onstop={stop}
  />
  <Menu
    label="Save the data"
    icon={Download}
    disabled={transcript.value?.progress !== 1 || transcript.value.pages === 0}
    items={[
      { label: 'Both directions', run: () => save() },
      ...(transcript.value?.ends ?? []).map((end, side) => ({ label: `What ${end} sent`, run: () => save(side) })),
    ]}
  >
    Save
  </Menu>
</div>
<Async of={transcript}>
  {#snippet children({ ends, sent, page, pages, progress })}
    {#if pages > 0}
      {#key page}
        <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
        <div class="turns" role="log" aria-label="What was sent" tabindex="0">
          {#each turns as { missing, side, frame, parts }, at (at)}
            {#if missing > 0}<p class="muted">{formatBytes(missing)} not in the capture</p>{/if}
            <pre class="side-{side}" title="From {ends[side]}, packet {frame}">{@render spelled(parts)}</pre>
          {/each}
        </div>
      {/key}
    {:else if progress < 1}
      <Loading />
    {:else}
      <Empty title="No data was exchanged" text="The packets of this conversation are only headers." />
    {/if}
    <div class="foot row">
      {#each ends as end, side (side)}
        <span class="end side-{side} truncate"><span class="mono">{end}</span> sent {formatBytes(sent[side])}</span>
      {/each}
      <span class="spacer"></span>
      {#if progress < 1}<span class="muted" role="status">{formatPercent(progress)} read</span>{/if}
      {#if pages > 1}
        {@const [isFirst, isLast] = [page === 0, page === pages - 1]}
        <span class="pager">
          <Button
            small
            variant="ghost"
            icon={ChevronsLeft}
            label="First part"
            disabled={isFirst}
            onclick={() => (wanted = 0)}
          />
          <Button
            small
            variant="ghost"
            icon={ChevronLeft}
            label="Previous part"
            disabled={isFirst}
            onclick={() => (wanted = page - 1)}
          />
          <span>Part {formatCount(page + 1)} of {formatCount(pages)}</span>
          <Button
            small
            variant="ghost"
            icon={ChevronRight}
            label="Next part"
            disabled={isLast}
            onclick={() => (wanted = page + 1)}
          />
          <Button
            small
            variant="ghost"
            icon={ChevronsRight}
            label="Last part"
            disabled={isLast}
            onclick={() => (wanted = pages - 1)}
          />
        </span>
      {/if}
    </div>
  {/snippet}
</Async>

<style>
  .turns {
    display: grid;
    align-content: start;
    gap: 4px;
    height: calc(100vh - 230px);
    max-height: 620px;
    overflow-y: auto;
  }

  pre,
  .end {
    margin: 0;
    padding: 4px 10px;
    border-left: 3px solid var(--hue);
    border-radius: 4px;
    background: color-mix(in srgb, var(--hue) 10%, transparent);
  }

  pre {
    white-space: pre-wrap;
    word-break: break-all;
  }

  mark {
    background: var(--accent);
    color: var(--on-accent);
  }

  .side-0 {
    --hue: var(--series-2);
  }

  .side-1 {
    --hue: var(--series-5);
  }

  pre.side-1 {
    margin-left: 24px;
  }

  .foot {
    font-size: 12px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }

  .pager {
    display: flex;
    flex: none;
    align-items: center;
  }
</style>
