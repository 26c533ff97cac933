<script lang="ts" module>
  import { SvelteSet } from 'svelte/reactivity';

  const dismissed = new SvelteSet<string>();
</script>

<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { call } from '../lib/call.ts';
  import Banner from '../lib/components/Banner.svelte';
  import Button from '../lib/components/Button.svelte';
  import { plural } from '../lib/format.ts';
  import { poll } from '../lib/state/poll.svelte.ts';
  import { href } from '../lib/state/route.svelte.ts';

  const { session }: { session: string } = $props();

  const carried = poll(() => call('alarms.carried', { session }), { every: Infinity });
  const parts = $derived.by(() => {
    const { alarms = 0, buffers = 0, others = 0 } = carried.value ?? {};
    return [
      { count: alarms, word: 'alarm', page: 'alarms' },
      { count: buffers, word: 'buffer', page: 'captures' },
      { count: others, word: 'setting', page: 'tables' },
    ].filter(({ count }) => count > 0);
  });
</script>

{#if parts.length > 0 && !dismissed.has(session)}
  <Banner>
    What you made on earlier files applies to this one too:
    {#each parts as { count, word, page }, position (page)}
      <a href={href(page)} onclick={() => dismissed.add(session)}>{plural(count, word)}</a>{position < parts.length - 1
        ? ', '
        : '.'}
    {/each}
    {#snippet actions()}
      <Button variant="ghost" small icon={X} label="Dismiss" onclick={() => dismissed.add(session)} />
    {/snippet}
  </Banner>
{/if}

<style>
  a {
    text-decoration: underline;
  }
</style>
