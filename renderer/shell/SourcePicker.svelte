<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { call } from '../lib/call.ts';
  import Button from '../lib/components/Button.svelte';
  import { current } from '../lib/state/current.svelte.ts';
  import { attempt } from '../lib/state/feedback.svelte.ts';

  const sources = $derived(current.info?.sources ?? []);
  const links = $derived(sources.filter(({ vlan }) => vlan === undefined));
  const vlans = $derived(sources.filter(({ vlan }) => vlan !== undefined));
  const narrowed = $derived(current.sourceInfo?.vlan !== undefined);

  async function pick(ifIndex: number): Promise<void> {
    const vlan = vlans.find((source) => source.ifIndex === ifIndex)?.vlan;
    // Live traffic can't be counted afterwards, so its collections start now.
    if (vlan !== undefined && !current.info?.canReread)
      await call('switching.openVlan', { session: current.session, vlan });
    current.narrowTo(ifIndex);
  }
</script>

{#if sources.length > 1}
  <label class="row muted">
    Showing
    <select class:narrowed bind:value={() => current.source, (ifIndex) => attempt(() => pick(ifIndex))}>
      {#each links as { ifIndex, name } (ifIndex)}
        <option value={ifIndex}>{links.length === 1 ? 'All traffic' : name}</option>
      {/each}
      {#if vlans.length > 0}
        <optgroup label="One VLAN">
          {#each vlans as { ifIndex, name } (ifIndex)}<option value={ifIndex}>{name}</option>{/each}
        </optgroup>
      {/if}
    </select>
  </label>
  {#if narrowed}<Button
      variant="ghost"
      small
      icon={X}
      label="Show all traffic"
      onclick={() => current.narrowTo()}
    />{/if}
{/if}

<style>
  label {
    flex: none;
  }

  select {
    max-width: 220px;
    color: var(--text);
    font-weight: 500;
  }

  .narrowed {
    border-color: var(--accent);
    background-color: var(--accent-soft);
    color: var(--accent);
  }
</style>
