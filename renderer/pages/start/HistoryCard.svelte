<script lang="ts">
  import History from '@lucide/svelte/icons/history';
  import Settings from '@lucide/svelte/icons/settings-2';
  import Trash2 from '@lucide/svelte/icons/trash-2';
  import { Banner, Button, call, Card, confirm, Dialog, formatBytes, poll, Switch, toast } from '../../lib/index.ts';
  import Limits, { formatAge } from '../../lib/components/Limits.svelte';
  import { openHistory } from '../../lib/state/sessions.svelte.ts';

  const DAY_MS = 86_400_000;

  const status = poll(() => call('history.status', {}), { every: 3000 });
  const usage = poll(() => call('history.usage', {}), { every: 3000 });
  let changes = $state<{ bytes?: number; seconds?: number }>();

  async function configure(settings: typeof changes & { on?: boolean }): Promise<void> {
    await call('history.configure', { settings });
    status.refresh();
    usage.refresh();
  }

  async function open(): Promise<void> {
    const kept = await call('history.extent', {});
    if (kept) await openHistory({ from: Math.max(kept.from, kept.to - DAY_MS), to: kept.to });
    else toast('The history holds no traffic yet.');
  }

  async function erase(): Promise<void> {
    const text =
      'All connections, response times and events that Remora has kept will be deleted. Recorded packets stay.';
    if (!(await confirm({ title: 'Erase the history?', text, action: 'Erase', danger: true }))) return;
    await call('history.erase', {});
    usage.refresh();
  }
</script>

{#if status.value && usage.value}
  {@const { settings, problem } = status.value}
  {@const { bytes, damaged } = usage.value}
  <Card title="History">
    {#snippet actions()}
      <Button variant="ghost" small icon={Settings} label="Limits of the history" onclick={() => (changes = {})} />
    {/snippet}
    <div class="stack">
      {#if problem}<Banner tone="warning">{problem}</Banner>{/if}
      {#if damaged.length > 0}<Banner tone="warning">
          Damaged, and set aside: {damaged.slice(0, 3).join(', ')}
        </Banner>{/if}
      <Switch
        label="Keep a history"
        hint="The hosts, sites and programs of live captures, for {formatAge(settings.seconds)}. Only you can read it."
        checked={settings.on}
        onchange={(on) => configure({ on })}
      />
      <div class="row">
        <Button icon={History} disabled={bytes === 0} onclick={open}>Look back</Button>
        <span class="muted spacer">{bytes === 0 ? 'Empty' : formatBytes(bytes)}</span>
        <Button variant="ghost" small icon={Trash2} onclick={erase}>Erase…</Button>
      </div>
    </div>
  </Card>
  {#if changes}
    <Dialog
      title="Limits of the history"
      subtitle="The oldest goes first. What lies beyond a new limit is deleted at once."
      onsubmit={() => configure({ ...changes })}
      onclose={() => (changes = undefined)}
    >
      <Limits of={settings} onchange={(limit) => (changes = { ...changes, ...limit })} />
    </Dialog>
  {/if}
{/if}
