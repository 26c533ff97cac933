<script lang="ts">
  import { Dialog, Field } from '../../lib/index.ts';
  import type { DialogProps } from './types.ts';

  const { status, change, onclose }: DialogProps = $props();

  let address = $state('');
  let form = $state('v2c trap');
  let community = $state('');
  let user = $state<string>();

  const users = $derived(status.credentials.filter(({ kind }) => kind === 'user'));
  const [version, type] = $derived(form.split(' '));

  function save(): Promise<boolean> {
    const security = version === 'v3' ? { user } : { community: community || undefined };
    return change({ target: { address: address.trim(), version, type, ...security } });
  }
</script>

<Dialog title="Add a trap target" {onclose} onsubmit={save} submitLabel="Add">
  <Field label="Address" hint="A host name or IP address. The port is 162 unless you give one.">
    <input required placeholder="192.0.2.7:162" autocomplete="off" spellcheck="false" bind:value={address} />
  </Field>
  <Field label="Send as" hint="An inform is repeated until the target confirms it.">
    <select bind:value={form}>
      {#each ['v2c trap', 'v2c inform', 'v1 trap'] as name (name)}<option>{name}</option>{/each}
      {#each ['v3 trap', 'v3 inform'] as name (name)}
        <option value={name} disabled={users.length === 0}>
          {name}{users.length === 0 ? ' (add a user first)' : ''}
        </option>
      {/each}
    </select>
  </Field>
  {#if version === 'v3'}
    <Field label="User">
      <select bind:value={user}>
        {#each users as { name } (name)}<option>{name}</option>{/each}
      </select>
    </Field>
  {:else}
    <Field label="Community" hint="Leave it empty to use the probe's first read-only community.">
      <input maxlength="127" autocomplete="off" spellcheck="false" bind:value={community} />
    </Field>
  {/if}
</Dialog>
