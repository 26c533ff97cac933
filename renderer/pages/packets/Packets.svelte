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
    formatDateTime,
    href,
    navigate,
    Page,
    period,
    poll,
    route,
    showPackets,
    type OutputOf,
  } from '../../lib/index.ts';
  import Browser from './Browser.svelte';

  type Capture = OutputOf<'captures.list'>[number];

  const WHOLE = 0;
  const LATEST_TIME = 8.64e15;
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

  /**
   * A live capture's time range may begin before the oldest packet in memory, or even end before it. A filter without
   * a range asks for all that is kept.
   */
  const earlier = $derived.by(() => {
    const status = recording?.value;
    const inMemory = status?.memory.since ?? Infinity;
    const onDisk = status?.since ?? Infinity;
    const allKept = route.params.filter && onDisk < inMemory ? { from: onDisk, to: LATEST_TIME } : undefined;
    const range = period.range ?? allKept;
    if (!range || !status || buffer || range.from >= inMemory) return undefined;
    const isOnDisk = onDisk < Math.min(range.to, inMemory);
    return { range, isOnDisk, isAll: range.to <= inMemory, oldest: Math.min(onDisk, inMemory) };
  });

  async function openRecorded(): Promise<void> {
    if (earlier)
      await showPackets({ from: earlier.range.from, to: earlier.range.to - 1, equation: route.params.filter });
  }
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
  {#if earlier?.isOnDisk}
    <Button variant="primary" onclick={openRecorded}>Open the rest from disk</Button>
  {:else if earlier}
    <Badge tone="neutral">Kept since {formatDateTime(earlier.oldest)}</Badge>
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

{#if earlier?.isAll}
  <Page title="Packets" fill>
    <Card fill>
      {#if earlier.isOnDisk}
        <Empty icon={HardDrive} title="These packets are in the recording" text="They open in a tab of their own.">
          <Button variant="primary" icon={ListTree} onclick={openRecorded}>Open them</Button>
        </Empty>
      {:else}
        <Empty
          icon={ListTree}
          title="No packets are kept from that time"
          text={Number.isFinite(earlier.oldest)
            ? `The oldest is from ${formatDateTime(earlier.oldest)}.`
            : 'Recording to disk keeps them for days.'}
        >
          <Button icon={HardDrive} onclick={() => (configuring = true)}>Recording…</Button>
        </Empty>
      {/if}
    </Card>
  </Page>
{:else if offer.value && (hasWhole || buffer)}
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
