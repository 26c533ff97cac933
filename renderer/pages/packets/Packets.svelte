<script lang="ts">
  import CircleDot from '@lucide/svelte/icons/circle-dot';
  import ListTree from '@lucide/svelte/icons/list-tree';
  import {
    Async,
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

  const FILE = 0;
  const GROWING: readonly Capture['state'][] = ['capturing', 'waiting', 'triggered'];

  const { session } = current;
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
  /** A buffer that takes everything has whatever the filter asks for; failing that, the newest is the best guess. */
  const usual = $derived(
    hasFile ? undefined : (buffers.findLast(({ equation, isGrowing }) => isGrowing && !equation) ?? buffers.at(-1)),
  );
  const buffer = $derived(buffers.find(({ index }) => index === Number(route.params.buffer)) ?? usual);
  const index = $derived(buffer?.index);
  const origin = $derived({ session, buffer: index });
  const hasEverything = $derived(hasFile || buffers.some(({ equation, isGrowing }) => isGrowing && !equation));

  /** This page has no picker, so the button names the source where there is a choice. */
  const keepAll = $derived(
    (current.info?.sources.length ?? 0) > 1 ? `Keep all packets of ${current.sourceInfo?.name}` : 'Keep all packets',
  );

  async function start(): Promise<void> {
    const started = await call('captures.start', { ...current.scope, equation: '' });
    route.update({ buffer: started.buffer });
    offer.refresh();
  }
</script>

{#snippet picker()}
  {#if buffers.length > 0}
    <select
      aria-label="Packets of"
      value={index ?? FILE}
      onchange={({ currentTarget }) =>
        navigate('packets', { filter: route.params.filter, buffer: Number(currentTarget.value) || undefined })}
    >
      {#if hasFile}<option value={FILE}>The whole file</option>{/if}
      {#each buffers as choice (choice.index)}
        <option value={choice.index}>Buffer {choice.index}: {choice.equation || 'all packets'}</option>
      {/each}
    </select>
  {/if}
  {#if !hasEverything && current.info?.state === 'running'}
    <Button icon={CircleDot} onclick={start}>{keepAll}</Button>
  {/if}
{/snippet}

{#if offer.value && (hasFile || buffer)}
  {#key index}
    <Browser
      {origin}
      name={buffer ? `buffer-${buffer.index}` : (current.info?.name ?? 'packets')}
      isGrowing={buffer?.isGrowing ?? false}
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
          title="No packets are being kept"
          text="Remora counts live traffic without storing it. Start a buffer to keep the newest packets in memory and browse them here."
        >
          <Button variant="primary" icon={CircleDot} onclick={start}>{keepAll}</Button>
          <Button href={href('captures', { equation: route.params.filter })}>Choose what to keep…</Button>
        </Empty>
      </Async>
    </Card>
  </Page>
{/if}

<style>
  select {
    max-width: 280px;
  }
</style>
