<script lang="ts">
  import { messageOf } from '../../core/base/errors.ts';
  import Failure from '../lib/components/Failure.svelte';
  import Loading from '../lib/components/Loading.svelte';
  import type { PageDefinition } from '../lib/page.ts';

  const { page }: { page: PageDefinition } = $props();
</script>

{#await page.load()}
  <Loading />
{:then { default: Content }}
  <svelte:boundary onerror={(error) => reportError(error)}>
    <Content />
    {#snippet failed(error, reset)}<Failure error={messageOf(error)} retry={reset} />{/snippet}
  </svelte:boundary>
{:catch}
  <Failure error="The page didn’t load. Check that Remora still runs." retry={() => location.reload()} />
{/await}
