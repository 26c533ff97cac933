<script lang="ts">
  import { Dialog, Field, Switch, Tabs } from '../../lib/index.ts';
  import type { DialogProps } from './types.ts';

  const { change, onclose }: Omit<DialogProps, 'status'> = $props();
  const KINDS = [
    { id: 'user', label: 'SNMPv3 user' },
    { id: 'community', label: 'Community (v1, v2c)' },
  ];

  let kind = $state('user');
  let community = $state('');
  let writes = $state(false);
  const user = $state({ name: '', auth: 'sha256', authPassword: '', privacy: 'aes', privacyPassword: '' });

  function save(): Promise<boolean> {
    const access = writes ? 'write' : 'read';
    if (kind === 'community') return change({ community: { name: community, access } });
    const privacyPassword = user.privacy === 'none' ? undefined : user.privacyPassword;
    return change({ user: { ...user, privacyPassword, access } });
  }
</script>

<Dialog title="Add a credential" {onclose} onsubmit={save} submitLabel="Add">
  <Tabs label="Kind of credential" tabs={KINDS} bind:value={kind} />
  {#if kind === 'community'}
    <Field label="Community" hint="It works like a password, but travels in clear text.">
      <input required maxlength="127" autocomplete="off" spellcheck="false" bind:value={community} />
    </Field>
  {:else}
    <Field label="User name">
      <input required maxlength="32" autocomplete="off" spellcheck="false" bind:value={user.name} />
    </Field>
    <div class="fields">
      <Field label="Authentication">
        <select bind:value={user.auth}>
          <option value="sha">SHA-1</option>
          {#each [224, 256, 384, 512] as bits (bits)}<option value="sha{bits}">SHA-{bits}</option>{/each}
        </select>
      </Field>
      <Field label="Authentication password" hint="At least 8 characters">
        <input type="password" required minlength="8" autocomplete="new-password" bind:value={user.authPassword} />
      </Field>
    </div>
    <div class="fields">
      <Field label="Encryption">
        <select bind:value={user.privacy}>
          <option value="aes">AES-128</option>
          <option value="aes256">AES-256</option>
          <option value="none">None</option>
        </select>
      </Field>
      <Field label="Encryption password" hint="At least 8 characters">
        <input
          type="password"
          required
          minlength="8"
          autocomplete="new-password"
          disabled={user.privacy === 'none'}
          bind:value={user.privacyPassword}
        />
      </Field>
    </div>
  {/if}
  <Switch
    bind:checked={writes}
    label="Allow writing"
    hint="The manager can then create collections and alarms, and capture and download packets."
  />
</Dialog>
