<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import Eye from '@lucide/svelte/icons/eye';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import KeyRound from '@lucide/svelte/icons/key-round';
  import Plus from '@lucide/svelte/icons/plus';
  import { Badge, Button, Card, copyText, Empty } from '../../lib/index.ts';
  import CredentialDialog from './CredentialDialog.svelte';
  import RemoveButton from './RemoveButton.svelte';
  import type { PartProps } from './types.ts';

  const { status, change }: PartProps = $props();

  let adding = $state(false);
  let revealed = $state(false);
</script>

<Card title="Credentials" subtitle="Who may ask" span={6} flush>
  {#snippet actions()}
    {#if status.credentials.some(({ kind }) => kind === 'community')}
      <Button
        variant="ghost"
        small
        icon={revealed ? EyeOff : Eye}
        label={revealed ? 'Hide the communities' : 'Show the communities'}
        onclick={() => (revealed = !revealed)}
      />
    {/if}
    <Button small icon={Plus} onclick={() => (adding = true)}>Add credential</Button>
  {/snippet}
  {#if status.credentials.length === 0}
    <Empty
      icon={KeyRound}
      title="Nobody can ask yet"
      text={status.enabled
        ? 'Add a user or a community.'
        : 'Add one, or switch sharing on to get a random read-only community.'}
    />
  {:else}
    <table class="plain">
      <thead><tr><th>Name</th><th>Access</th><th class="number">Actions</th></tr></thead>
      <tbody>
        {#each status.credentials as credential, i (i)}
          {@const isUser = credential.kind === 'user'}
          <tr>
            <td>
              <div class="name mono">{isUser || revealed ? credential.name : '••••••••'}</div>
              <div class="muted">{credential.security}</div>
            </td>
            <td>
              <Badge tone={credential.access === 'write' ? 'warning' : 'neutral'}>
                {credential.access === 'write' ? 'Read and write' : 'Read only'}
              </Badge>
            </td>
            <td class="number">
              <Button
                variant="ghost"
                small
                icon={Copy}
                label="Copy its snmpwalk line"
                onclick={() => copyText(credential.walk.text)}
              />
              <RemoveButton
                entry={credential}
                name={isUser ? credential.name : 'this community'}
                consequence="Managers that use it get no more answers."
                {change}
              />
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
</Card>

{#if adding}<CredentialDialog {change} onclose={() => (adding = false)} />{/if}

<style>
  .name {
    overflow-wrap: anywhere;
  }
</style>
