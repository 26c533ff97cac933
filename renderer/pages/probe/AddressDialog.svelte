<script lang="ts">
  import { untrack } from 'svelte';
  import { withPort } from '../../../core/base/text/ends.ts';
  import { Dialog, Field } from '../../lib/index.ts';
  import type { DialogProps } from './types.ts';

  const { status, change, onclose }: DialogProps = $props();
  const [, oldHost, oldPort] = untrack(() => /^\[?(.*?)\]?:(\d+)$/.exec(status.listen[0])!);

  let host = $state(oldHost);
  let port = $state(Number(oldPort));

  const choices = $derived(
    new Map([
      ['127.0.0.1', 'This computer only (127.0.0.1)'],
      ['::1', 'This computer only, IPv6 (::1)'],
      ['0.0.0.0', 'Every network, IPv4'],
      ['::', 'Every network, IPv4 and IPv6'],
      ...status.ownAddresses.map(({ name, address }) => [address, `${name} (${address})`] as const),
    ]),
  );

  const save = (): Promise<boolean> => change({ listen: [withPort(host, port)] });
</script>

<Dialog title="Where the probe answers" {onclose} onsubmit={save}>
  <Field label="Reachable from">
    <select bind:value={host}>
      {#each choices as [address, label] (address)}<option value={address}>{label}</option>{/each}
      {#if !choices.has(oldHost)}<option value={oldHost}>{oldHost}</option>{/if}
    </select>
  </Field>
  <Field label="UDP port" hint="The standard port, 161, needs special rights on Linux.">
    <input type="number" min="0" max="65535" required bind:value={port} />
  </Field>
</Dialog>
