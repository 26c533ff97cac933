<script lang="ts">
  import Bookmark from '@lucide/svelte/icons/bookmark';
  import X from '@lucide/svelte/icons/x';
  import { Button, call, current, Dialog, Field, poll } from '../../lib/index.ts';

  interface Props {
    equation: string;
    /** Whether the equation is fit to be saved. */
    valid: boolean;
    onpick: (equation: string) => void;
  }

  const { equation, valid, onpick }: Props = $props();
  const EXAMPLES = [
    { name: 'DNS', equation: 'dns' },
    { name: 'New TCP connections', equation: 'tcp.flags.syn == 1 and tcp.flags.ack == 0' },
    { name: 'TCP resets', equation: 'tcp.flags.reset == 1' },
    { name: 'Broadcasts but not ARP', equation: 'broadcast and not arp' },
  ];
  const saved = poll(() => call('captures.savedEquations', {}), { every: Infinity });
  const own = $derived(saved.value ?? []);
  let name = $state<string>();

  async function change(done: Promise<unknown>): Promise<void> {
    await done;
    saved.refresh();
  }
</script>

<div class="saved" role="group" aria-label="Saved equations">
  <span class="muted">{own.length > 0 ? 'Saved' : 'Try'}</span>
  {#each own.length > 0 ? own : EXAMPLES as entry (entry.name)}
    <span class="chip">
      <button type="button" class="truncate" title={entry.equation} onclick={() => onpick(entry.equation)}>
        {entry.name}
      </button>
      {#if own.length > 0}
        <Button
          variant="ghost"
          small
          icon={X}
          label="Forget {entry.name}"
          onclick={() => change(call('captures.forgetEquation', { name: entry.name }))}
        />
      {/if}
    </span>
  {/each}
  <Button variant="ghost" small icon={Bookmark} disabled={!valid || !equation.trim()} onclick={() => (name = '')}>
    Save equation
  </Button>
</div>

{#if name !== undefined}
  <Dialog
    title="Save equation"
    submitDisabled={!name.trim()}
    onclose={() => (name = undefined)}
    onsubmit={() => change(call('captures.saveEquation', { session: current.session, name: name ?? '', equation }))}
  >
    <Field label="Name" hint={own.some((other) => other.name === name?.trim()) ? 'Replaces the one of this name.' : ''}>
      <input bind:value={name} maxlength="60" />
    </Field>
    <code>{equation}</code>
  </Dialog>
{/if}

<style>
  .saved {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 6px;
    font-size: 12px;
  }
  .chip {
    display: flex;
    overflow: hidden;
    border-radius: 13px;
    background: var(--surface-2);
  }
  .chip > button {
    max-width: 220px;
    height: 26px;
    padding: 0 10px;
    border: 0;
    border-radius: inherit;
    outline-offset: -2px;
    background: none;
    cursor: pointer;
  }
  .chip > button:hover {
    color: var(--accent);
  }
  .chip > button:not(:last-child) {
    padding-right: 0;
  }
  code {
    overflow-wrap: anywhere;
  }
</style>
