<script lang="ts">
  import type { Collected, ProtocolNode } from '../../../core/api/features/traffic/protocols.ts';
  import { call, current, Dialog, Switch } from '../../lib/index.ts';

  const { protocol, onchange, onclose }: { protocol: ProtocolNode; onchange: () => void; onclose: () => void } =
    $props();

  const SWITCHES = [
    { collected: 'hosts', label: 'Hosts', hint: 'How much of it each address sends and receives.' },
    { collected: 'matrix', label: 'Conversations', hint: 'How much of it goes between each pair of addresses.' },
    { collected: 'addressMap', label: 'Address map', hint: 'Which MAC address each of its addresses is seen behind.' },
  ] as const;

  async function set(collected: Collected, on: boolean): Promise<void> {
    await call('traffic.collect', { session: current.session, id: protocol.id, collected, on });
    onchange();
  }
</script>

<Dialog
  title="What is collected for {protocol.name}"
  subtitle="Switching one off deletes what it has collected."
  {onclose}
>
  {#each SWITCHES as { collected, label, hint } (collected)}
    {@const checked = protocol.collects[collected]}
    {#if checked !== undefined}<Switch {label} {hint} {checked} onchange={(on) => set(collected, on)} />{/if}
  {/each}
</Dialog>
