<script lang="ts">
  import HardDrive from '@lucide/svelte/icons/hard-drive';
  import ListTree from '@lucide/svelte/icons/list-tree';
  import RecordingDialog from '../../lib/components/RecordingDialog.svelte';
  import {
    Async,
    Badge,
    Button,
    call,
    Card,
    current,
    Empty,
    href,
    navigate,
    Page,
    poll,
    route,
    type OutputOf,
  } from '../../lib/index.ts';
  import Browser from './Browser.svelte';

  type Capture = OutputOf<'captures.list'>[number];

  const WHOLE = 0;
  const GROWING: readonly Capture['state'][] = ['capturing', 'waiting', 'triggered'];

  const { session } = current;
  const isLive = !current.info?.canReread;
  let configuring = $state(false);

  const recording = isLive ? poll(() => call('recording.status', {}), { every: 5000 }) : undefined;
  const offer = poll(async () => {
    const [abilities, captures] = await Promise.all([
      call('packets.abilities', { session }),
      call('captures.list', { session }),
    ]);
    const buffers = captures.flatMap(({ buffer, equation, state }) =>
      buffer ? [{ index: buffer.index, equation, isGrowing: GROWING.includes(state) }] : [],
    );
    return { abilities, buffers };
  });

  const buffers = $derived(offer.value?.buffers ?? []);
  const hasFile = $derived(offer.value?.abilities.hasFile ?? false);
  const hasRecent = $derived(offer.value?.abilities.hasRecent ?? false);
  const hasWhole = $derived(hasFile || hasRecent);
  /** A buffer that takes everything has whatever the filter asks for; failing that, the newest is the best guess. */
  const usual = $derived(
    hasWhole ? undefined : (buffers.findLast(({ equation, isGrowing }) => isGrowing && !equation) ?? buffers.at(-1)),
  );
  const buffer = $derived(buffers.find(({ index }) => index === Number(route.params.buffer)) ?? usual);
  const index = $derived(buffer?.index);
  const origin = $derived({ session, buffer: index });
  const isRunning = $derived(current.info?.state === 'running');
</script>

{#snippet picker()}
  {#if buffers.length > 0}
    <select
      aria-label="Packets of"
      value={index ?? WHOLE}
      onchange={({ currentTarget }) =>
        navigate('packets', { filter: route.params.filter, buffer: Number(currentTarget.value) || undefined })}
    >
      {#if hasWhole}<option value={WHOLE}>{hasFile ? 'The whole file' : 'The newest packets'}</option>{/if}
      {#each buffers as choice (choice.index)}
        <option value={choice.index}>Buffer {choice.index}: {choice.equation || 'all packets'}</option>
      {/each}
    </select>
  {/if}
  {#if recording}
    {#if recording.value?.problem}
      <Badge tone="warning" title={recording.value.problem}>Recording is paused</Badge>
    {:else if recording.value?.settings.disk && isRunning}
      <Badge tone="good">Recording to disk</Badge>
    {/if}
    <Button icon={HardDrive} onclick={() => (configuring = true)}>Recording…</Button>
  {/if}
{/snippet}

{#if offer.value && (hasWhole || buffer)}
  {#key index}
    <Browser
      {origin}
      name={buffer ? `buffer-${buffer.index}` : (current.info?.name ?? 'packets')}
      isGrowing={buffer?.isGrowing ?? (hasRecent && isRunning)}
      tools={offer.value.abilities}
      {picker}
    />
  {/key}
{:else}
  <Page title="Packets" fill>
    <Card fill>
      <Async of={offer}>
        <Empty
          icon={ListTree}
          title="No packets are kept in memory"
          text={recording?.value?.settings.disk
            ? (recording.value.problem ?? 'They are recorded to disk, where an event or a time range leads to them.')
            : 'That is turned off, so traffic is only counted.'}
        >
          <Button variant="primary" icon={HardDrive} onclick={() => (configuring = true)}>Recording…</Button>
          <Button href={href('captures', { equation: route.params.filter })}>Choose what to keep…</Button>
        </Empty>
      </Async>
    </Card>
  </Page>
{/if}

{#if configuring}
  <RecordingDialog
    onclose={() => {
      configuring = false;
      offer.refresh();
      recording?.refresh();
    }}
  />
{/if}

<style>
  select {
    max-width: 280px;
  }
</style>
