<script lang="ts">
  import { route } from '../../lib/index.ts';
  import HostDetail from './HostDetail.svelte';
  import HostList from './HostList.svelte';

  const address = $derived(route.params.address);
</script>

{#if address}{#key address}<HostDetail {address} />{/key}{:else}<HostList />{/if}
