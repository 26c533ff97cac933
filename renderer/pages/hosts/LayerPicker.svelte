<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { Button, route, Tabs } from '../../lib/index.ts';
  import { addressScope } from './address-scope.ts';

  const LAYERS = [
    { id: 'ip', label: 'IP addresses' },
    { id: 'mac', label: 'MAC addresses' },
  ];
  const scope = $derived(addressScope());
</script>

{#if scope.protocol}
  <Button
    icon={X}
    aria-pressed="true"
    title="Show every protocol"
    onclick={() => route.update({ protocol: undefined })}
  >
    Only {scope.protocol}
  </Button>
{/if}
<Tabs compact label="Kind of address" tabs={LAYERS} value={scope.layer} onchange={(layer) => route.update({ layer })} />
