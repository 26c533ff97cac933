<script lang="ts">
  import { call, current, formatCount, formatPercent, plural, poll } from '../../lib/index.ts';
  import type { Channel } from './types.ts';

  const { equation, channel }: { equation: string; channel: Channel | undefined } = $props();
  const count = poll(() => call('captures.count', { ...current.scope, equation, channel }), { every: 500 });
  const ENDINGS = { watching: ' since you typed this', reading: ' so far', done: '' };
  const BEFORE_ANY = { watching: 'Waiting for packets…', reading: 'Counting…', done: 'No packets to match' };
</script>

<span data-testid="match-count">
  {#if count.error}
    <span class="muted">{count.error}</span>
  {:else if count.value && count.value.seen > 0}
    {@const { matched, seen, state } = count.value}
    <strong>{formatCount(matched)}</strong> of {plural(seen, 'packet')}
    {matched === 1 ? 'matches' : 'match'}{ENDINGS[state]}
    <span class="muted">({formatPercent(matched / seen)})</span>
  {:else}
    <span class="muted">{BEFORE_ANY[count.value?.state ?? 'reading']}</span>
  {/if}
</span>

<style>
  span {
    font-variant-numeric: tabular-nums;
  }
</style>
