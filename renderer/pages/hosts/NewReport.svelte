<script lang="ts">
  import { call, current, Dialog, Field } from '../../lib/index.ts';
  import { CHOICES } from './reports.ts';

  const { onordered, onclose }: { onordered: () => void; onclose: () => void } = $props();

  let choice = $state.raw(CHOICES[0]);
  let seconds = $state(60);
  let size = $state(10);

  const isLive = $derived(!current.info?.canReread);
  const timing = $derived.by(() => {
    if (choice.kind === 'hosts') return isLive ? 'It runs once, from now.' : 'It covers the start of the file.';
    return isLive ? 'It starts now, and again each time it ends.' : 'It shows the file’s last whole interval.';
  });

  async function order(): Promise<void> {
    await call('traffic.orderReport', { ...current.scope, kind: choice.kind, base: choice.base, seconds, size });
    onordered();
  }
</script>

<Dialog title="New timed report" subtitle="SNMP managers see it too." submitLabel="Start" onsubmit={order} {onclose}>
  <Field label="Rank">
    <select bind:value={choice}>
      {#each CHOICES as option (option.base)}<option value={option}>{option.title}</option>{/each}
    </select>
  </Field>
  <Field label="Interval in seconds" hint={timing}>
    <input type="number" required min="1" max="86400" bind:value={seconds} />
  </Field>
  <Field label="How many"><input type="number" required min="1" max="100" bind:value={size} /></Field>
</Dialog>
