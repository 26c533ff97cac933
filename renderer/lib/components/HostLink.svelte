<script lang="ts">
  import { hostHref } from '../addresses.ts';

  interface Props {
    address: string;
    name?: string;
    /** Shows the address only where there is no name. */
    brief?: boolean;
    tabindex?: number;
  }

  const { address, name, brief = false, tabindex }: Props = $props();
</script>

<a class="truncate" href={hostHref(address)} title={name ? `${name} (${address})` : address} {tabindex}>
  {#if name}{name}{/if}
  {#if !name || !brief}<span class="mono" class:muted={name}>{address}</span>{/if}
</a>

<style>
  a {
    color: inherit;
  }

  .muted {
    margin-left: 4px;
  }
</style>
