<script lang="ts">
  import { current, route } from '../../lib/index.ts';
  import HostDetail from './HostDetail.svelte';
  import HostList from './HostList.svelte';

  const address = $derived(route.params.address);
</script>

{#if address}{#key `${address} ${current.source}`}<HostDetail {address} />{/key}{:else}<HostList />{/if}
