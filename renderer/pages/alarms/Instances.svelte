<script lang="ts">
  import { call, current, formatCount, poll } from '../../lib/index.ts';

  const { object, chosen, onpick }: { object: string; chosen: string; onpick: (variable: string) => void } = $props();

  const FEW = 8;

  let search = $state('');
  const found = poll(() => call('alarms.instances', { session: current.session, object, search }), { every: Infinity });
  const instances = $derived(found.value?.instances ?? []);

  const reveal = (button: HTMLElement): void => button.scrollIntoView({ block: 'nearest' });
</script>

{#if search || instances.length > FEW}
  <input
    type="search"
    aria-label="Find a row of {object}"
    placeholder="Find a row"
    maxlength="200"
    bind:value={search}
  />
{/if}
{#each instances as { variable, label, value } (variable)}
  <button
    type="button"
    class="row"
    title="{label} ({variable})"
    aria-pressed={variable === chosen}
    onclick={() => onpick(variable)}
    {@attach variable === chosen && reveal}
  >
    <span class="label truncate spacer">{label}</span>
    <span class="number muted">{formatCount(value)}</span>
  </button>
{:else}
  <p class="muted">{found.error ?? (found.value ? 'No rows' : 'Loading…')}</p>
{/each}
{#if found.value?.more}<p class="muted">There are more. Search for one.</p>{/if}

<style>
  input {
    width: calc(100% - 14px);
    height: 26px;
    margin: 2px 0 2px 10px;
  }

  button {
    scroll-margin: 80px;
  }

  .label,
  p {
    padding-left: 10px;
  }
</style>
