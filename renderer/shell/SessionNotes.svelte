<script lang="ts" module>
  import { SvelteSet } from 'svelte/reactivity';

  const dismissed = new SvelteSet<string>();
</script>

<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { SessionInfo } from '../../core/api/views/session-info.ts';
  import Banner from '../lib/components/Banner.svelte';
  import Button from '../lib/components/Button.svelte';
  import CarriedNote from './CarriedNote.svelte';
  import HistoryNote from './HistoryNote.svelte';
  import TunnelNote from './TunnelNote.svelte';

  const { session }: { session: SessionInfo } = $props();
  const MOST_SHOWN = 2;

  const keyOf = (warning: string): string => `${session.id} ${warning}`;
  const unread = $derived([...new Set(session.warnings)].filter((warning) => !dismissed.has(keyOf(warning))));
</script>

{#if session.error}<Banner tone="danger">{session.error}</Banner>{/if}
{#each unread.slice(-MOST_SHOWN) as warning (warning)}
  <Banner tone="warning">
    {warning}
    {#snippet actions()}
      <Button variant="ghost" small icon={X} label="Dismiss" onclick={() => dismissed.add(keyOf(warning))} />
    {/snippet}
  </Banner>
{/each}
{#if session.kind === 'live'}<HistoryNote />{/if}
<TunnelNote {session} />
{#key session.id}<CarriedNote session={session.id} />{/key}
