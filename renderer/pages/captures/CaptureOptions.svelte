<script lang="ts">
  import { call, current, Field, href, poll, route } from '../../lib/index.ts';
  import type { Options } from './types.ts';

  const MODES = {
    now: current.info?.canReread ? 'Through the whole file' : 'From now on',
    start: 'From an alarm on',
    stop: 'Until an alarm',
    record: 'Save what led up to an alarm',
  };
  const choices = poll(() => call('captures.triggerChoices', { session: current.session }), { every: 3000 });
  const events = $derived(choices.value?.events ?? []);

  const linkedEvent = Number(route.params.event) || undefined;
  let mode = $state<keyof typeof MODES>(linkedEvent ? 'record' : 'now');
  let megabytes = $state(16);
  let wrap = $state(true);
  let slice = $state(0);
  let chosenEvent = $state(linkedEvent);
  let seconds = $state(10);
  let folder = $state('');
  let repeat = $state(false);
  const event = $derived(chosenEvent ?? events.at(0)?.index);

  export function options(): Options {
    const buffer = { octets: megabytes * 1e6, wrap: wrap || mode === 'record', slice };
    if (mode === 'now') return { buffer };
    if (event === undefined) throw new Error('There is no alarm to wait for. Make one on the Alarms page first.');
    if (mode !== 'record') return { buffer, trigger: { kind: mode, event } };
    return {
      buffer,
      trigger: { kind: mode, event, seconds: seconds || 0, folder: folder.trim() || undefined, repeat },
    };
  }
</script>

<div class="fields">
  <Field label="When">
    <select bind:value={mode}>
      {#each Object.entries(MODES) as [value, label] (value)}<option {value}>{label}</option>{/each}
    </select>
  </Field>
  <Field label="Buffer size">
    <select bind:value={megabytes}>
      {#each [1, 4, 16, 64, 256] as size (size)}<option value={size}>{size} MB</option>{/each}
    </select>
  </Field>
  <Field label="When it is full">
    <select disabled={mode === 'record'} bind:value={() => wrap || mode === 'record', (value) => (wrap = value)}>
      <option value={true}>Drop the oldest packets</option>
      <option value={false}>Keep no more</option>
    </select>
  </Field>
  <Field label="Keep of each packet">
    <select bind:value={slice}>
      <option value={0}>All of it</option>
      {#each [128, 256, 512] as size (size)}<option value={size}>The first {size} bytes</option>{/each}
    </select>
  </Field>
</div>

{#if mode !== 'now' && events.length === 0}
  <p class="muted">There is no alarm to wait for yet. <a href={href('alarms')}>Make one on the Alarms page</a>.</p>
{:else if mode !== 'now'}
  <div class="fields">
    <Field label="Alarm">
      <select bind:value={() => event, (index) => (chosenEvent = index)}>
        {#each events as { index, label } (index)}<option value={index}>{label}</option>{/each}
      </select>
    </Field>
    {#if mode === 'record'}
      <Field label="Seconds to go on after it"><input type="number" min="0" max="3600" bind:value={seconds} /></Field>
      <Field label="Save in folder"><input bind:value={folder} placeholder={choices.value?.folder} /></Field>
      <Field label="After saving">
        <select bind:value={repeat}>
          <option value={false}>Stay frozen</option>
          <option value={true}>Wait for the next alarm</option>
        </select>
      </Field>
    {/if}
  </div>
{/if}

<style>
  .fields {
    grid-template-columns: repeat(auto-fit, minmax(170px, 1fr));
  }
</style>
