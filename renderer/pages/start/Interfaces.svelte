<script lang="ts">
  import HardDrive from '@lucide/svelte/icons/hard-drive';
  import Settings2 from '@lucide/svelte/icons/settings-2';
  import Unplug from '@lucide/svelte/icons/unplug';
  import RecordingDialog from '../../lib/components/RecordingDialog.svelte';
  import { Async, Banner, Button, call, Card, Empty, poll } from '../../lib/index.ts';
  import CaptureSettings from './CaptureSettings.svelte';
  import InterfaceRow from './InterfaceRow.svelte';

  let configuring = $state(false);
  let choosesRecording = $state(false);
  let showAll = $state(false);

  const interfaces = poll(() => call('sessions.interfaces', {}));
  const rights = poll(() => call('sessions.rights', {}), { every: Infinity });

  const all = $derived(interfaces.value ?? []);
  const connected = $derived(all.filter(({ up, state }) => up || state !== 'idle'));
  const shown = $derived(showAll || connected.length === 0 ? all : connected);
</script>

<Card title="Capture live traffic" subtitle="The lines show each interface’s last minute" span={8} flush>
  {#snippet actions()}
    <Button variant="ghost" icon={HardDrive} onclick={() => (choosesRecording = true)}>Recording</Button>
    <Button variant="ghost" icon={Settings2} onclick={() => (configuring = true)}>Settings</Button>
  {/snippet}
  {#if rights.value && rights.value.state !== 'granted'}
    <div class="note">
      <Banner tone={rights.value.state === 'none' ? 'warning' : 'neutral'}>
        {#if rights.value.state === 'none'}<strong>Remora can’t capture here yet.</strong>{/if}
        {rights.value.text}
        {#snippet actions()}
          {#if rights.value?.state === 'none'}<Button small onclick={rights.refresh}>Check again</Button>{/if}
        {/snippet}
      </Banner>
    </div>
  {/if}
  <Async of={interfaces}>
    {#if all.length === 0}
      <Empty icon={Unplug} title="No network interfaces" text="One that you plug in appears here by itself." />
    {:else}
      <ul>
        {#each shown as link (link.name)}
          <InterfaceRow {link} allowed={rights.value?.state !== 'none'} onchange={interfaces.refresh} />
        {/each}
      </ul>
      {#if shown.length < all.length}
        <div class="note">
          <Button variant="ghost" small onclick={() => (showAll = true)}>
            Show {all.length - shown.length} not connected
          </Button>
        </div>
      {/if}
    {/if}
  </Async>
</Card>

{#if choosesRecording}<RecordingDialog onclose={() => (choosesRecording = false)} />{/if}
{#if configuring}<CaptureSettings interfaces={all} onclose={() => (configuring = false)} />{/if}

<style>
  .note {
    padding: 6px 16px 12px;
  }

  ul {
    margin: 6px 0 0;
    padding: 0;
  }
</style>
