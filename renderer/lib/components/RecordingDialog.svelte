<script lang="ts">
  import Trash2 from '@lucide/svelte/icons/trash-2';
  import { Async, Banner, Button, call, confirm, Dialog, Field, poll, Switch } from '../index.ts';
  import { formatBytes, formatDateTime, type OutputOf } from '../index.ts';
  import Limits from './Limits.svelte';

  const { onclose }: { onclose: () => void } = $props();

  const status = poll(() => call('recording.status', {}), { every: 3000 });
  const changes = $state<Partial<OutputOf<'recording.status'>['settings']>>({});

  async function erase(): Promise<void> {
    const text = 'The files of the recording will be deleted. Other files in their folder stay.';
    if (!(await confirm({ title: 'Delete the recorded packets?', text, action: 'Delete', danger: true }))) return;
    await call('recording.erase', {});
    status.refresh();
  }
</script>

<Dialog
  title="Recording"
  subtitle="Packets hold what people send, so only you can read the files."
  onsubmit={() => call('recording.configure', { settings: changes })}
  {onclose}
>
  <Async of={status}>
    {#snippet children({ settings: before, defaultFolder, problem, memory, files, bytes, since })}
      {@const settings = { ...before, ...changes }}
      {#if problem}<Banner tone="warning">{problem}</Banner>{/if}
      <Switch
        label="Keep the newest packets in memory"
        hint="The last {memory.bytes / 1e6} MB of a live capture, until Remora quits."
        bind:checked={() => settings.memory, (on) => (changes.memory = on)}
      />
      <Switch
        label="Record to disk"
        hint="In pcapng files, which Wireshark opens too. The oldest goes first."
        bind:checked={() => settings.disk, (on) => (changes.disk = on)}
      />
      {#if settings.disk}
        <Field label="Folder">
          <input placeholder={defaultFolder} bind:value={() => settings.folder, (path) => (changes.folder = path)} />
        </Field>
        <Limits of={before} onchange={(limit) => Object.assign(changes, limit)} />
      {/if}
      {#if files > 0}
        <div class="row">
          <span class="muted spacer">
            {formatBytes(bytes)} on disk{since ? `, since ${formatDateTime(since)}` : ''}
          </span>
          <Button small icon={Trash2} onclick={erase}>Delete…</Button>
        </div>
      {/if}
    {/snippet}
  </Async>
</Dialog>
