<script lang="ts">
  import { Card, current, href, Page, route } from '../../lib/index.ts';
  import HostDetail from '../hosts/HostDetail.svelte';
  import HostTable from '../hosts/HostTable.svelte';

  const address = $derived(route.params.address);
</script>

{#if address}
  {#key `${address} ${current.source}`}<HostDetail {address} back={{ href: href('devices'), label: 'Devices' }} />{/key}
{:else}
  <Page title="Devices" subtitle="What is on this network, by MAC address and maker." fill>
    <Card fill flush><HostTable scope={{ ...current.scope, layer: 'mac' }} /></Card>
  </Page>
{/if}
