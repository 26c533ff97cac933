<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil';
  import { Badge, Button, Card, CopyText, Switch } from '../../lib/index.ts';
  import AddressDialog from './AddressDialog.svelte';
  import type { PartProps } from './types.ts';

  const { status, change }: PartProps = $props();

  let enabled = $derived(status.enabled);
  let editing = $state(false);

  const answering = $derived(status.answering.length > 0);
  const example = $derived(status.credentials.find(({ access }) => access === 'read') ?? status.credentials.at(0));
  const hint = $derived(
    status.addressFixed
      ? 'Switched on by the command line or the config file.'
      : 'Answers SNMP v1, v2c and v3. Managers can only read until you give one write access.',
  );

  async function toggle(wanted: boolean): Promise<void> {
    if (!(await change({ enabled: wanted }))) enabled = !wanted;
  }
</script>

<Card>
  <div class="stack">
    <div class="row">
      <Switch
        bind:checked={enabled}
        label="Share as an RMON probe"
        {hint}
        disabled={status.addressFixed}
        onchange={toggle}
      />
      <span class="spacer"></span>
      <Badge tone={answering ? 'good' : status.enabled ? 'danger' : 'neutral'}>
        {answering ? 'Answering' : status.enabled ? 'Not answering' : 'Off'}
      </Badge>
    </div>
    <dl class="facts">
      <dt>Address</dt>
      <dd class="row">
        <span class="mono">{(answering ? status.answering : status.listen).join(', ')}</span>
        {#if !status.addressFixed}
          <Button variant="ghost" small icon={Pencil} label="Change the address" onclick={() => (editing = true)} />
        {/if}
      </dd>
      <dt>Managers see</dt>
      <dd>{status.shared ?? 'No traffic yet: start a capture or open a file'}</dd>
      {#if status.engineId}
        <dt>Engine ID</dt>
        <dd class="mono">{status.engineId}</dd>
      {/if}
    </dl>
    {#if answering && example}
      <CopyText text={example.walk.text} shown={example.walk.hidden} label="Copy the snmpwalk line" />
    {/if}
  </div>
</Card>

{#if editing}<AddressDialog {status} {change} onclose={() => (editing = false)} />{/if}

<style>
  dl {
    align-items: center;
  }
</style>
