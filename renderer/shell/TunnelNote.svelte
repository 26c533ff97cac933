<script lang="ts" module>
  import { SvelteSet } from 'svelte/reactivity';

  const dismissed = new SvelteSet<string>();
</script>

<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { SessionInfo } from '../../core/api/views/session-info.ts';
  import { Banner, Button, call } from '../lib/index.ts';

  const { session }: { session: SessionInfo } = $props();

  const key = $derived(`${session.id} ${session.decapsulates}`);
  const canChange = $derived(session.canReread || session.state === 'running');
</script>

{#if (session.decapsulates || session.tunnelNote) && !dismissed.has(key)}
  <Banner>
    {session.decapsulates ? 'Tunnels are opened: the frame inside each one is what counts.' : session.tunnelNote}
    {#snippet actions()}
      {#if canChange}
        <Button small onclick={() => call('sessions.decapsulate', { session: session.id, on: !session.decapsulates })}>
          {session.decapsulates ? 'Count the tunnels instead' : 'Count what is inside'}
        </Button>
      {/if}
      <Button variant="ghost" small icon={X} label="Dismiss" onclick={() => dismissed.add(key)} />
    {/snippet}
  </Banner>
{/if}
