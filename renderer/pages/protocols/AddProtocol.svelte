<script lang="ts">
  import type { ProtocolNode } from '../../../core/api/features/traffic/protocols.ts';
  import { call, current, Dialog, Field, toast } from '../../lib/index.ts';
  import { numberName } from './tree.ts';

  /** Without a parent, it adds an application on a TCP or UDP port, over IPv4 and IPv6 alike. */
  const { parent, onadded, onclose }: { parent?: ProtocolNode; onadded: () => void; onclose: () => void } = $props();

  const LAST_PORT = 65_535;

  let name = $state('');
  let number = $state('');
  let transport = $state<'tcp' | 'udp'>('tcp');

  const limit = $derived(parent?.childLimit ?? LAST_PORT);
  const isValid = $derived(/^(\d+|0x[\da-f]+)$/i.test(number.trim()) && Number(number) <= limit);
  const range = $derived(`A number up to ${limit}; start hex with 0x.`);

  async function add(): Promise<void> {
    await call('traffic.addProtocol', {
      session: current.session,
      parent: parent?.id ?? transport,
      number: Number(number),
      name,
    });
    toast(`Added ${name}`, 'success');
    onadded();
  }
</script>

<Dialog
  title={parent ? `Add a protocol under ${parent.name}` : 'Add an application'}
  subtitle="It gets its own counts, and its name works in equations."
  submitLabel="Add"
  submitDisabled={!isValid}
  onsubmit={add}
  {onclose}
>
  <Field label="Name" hint="Letters, digits and hyphens, such as billing-api.">
    <input bind:value={name} required maxlength="32" pattern="[A-Za-z][A-Za-z0-9\-]*" spellcheck="false" />
  </Field>
  <div class="fields">
    {#if !parent}
      <Field label="Transport">
        <select bind:value={transport}><option value="tcp">TCP</option><option value="udp">UDP</option></select>
      </Field>
    {/if}
    <Field label={numberName(parent?.childLevel ?? 'application')} error={number && !isValid ? range : undefined}>
      <input bind:value={number} required inputmode="numeric" />
    </Field>
  </div>
</Dialog>
