<script lang="ts">
  import { messageOf } from '../../core/base/errors.ts';
  import { call } from '../lib/call.ts';
  import Failure from '../lib/components/Failure.svelte';
  import Loading from '../lib/components/Loading.svelte';
  import type { PageDefinition } from '../lib/page.ts';
  import { current } from '../lib/state/current.svelte.ts';
  import { attempt } from '../lib/state/feedback.svelte.ts';

  const { page }: { page: PageDefinition } = $props();

  const vlan = $derived(page.collected ? current.sourceInfo?.vlan : undefined);

  async function prepare(shown: PageDefinition, vlan: number | undefined): ReturnType<PageDefinition['load']> {
    if (vlan !== undefined) await attempt(() => call('switching.openVlan', { session: current.session, vlan }));
    return shown.load();
  }
</script>

{#await prepare(page, vlan)}
  <Loading />
{:then { default: Content }}
  <svelte:boundary onerror={(error) => reportError(error)}>
    <Content />
    {#snippet failed(error, reset)}<Failure error={messageOf(error)} retry={reset} />{/snippet}
  </svelte:boundary>
{:catch}
  <Failure error="The page didn’t load. Check that Remora still runs." retry={() => location.reload()} />
{/await}
