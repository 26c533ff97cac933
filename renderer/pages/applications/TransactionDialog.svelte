<script lang="ts">
  import ListTree from '@lucide/svelte/icons/list-tree';
  import {
    Button,
    current,
    Dialog,
    formatBytes,
    formatDateTime,
    formatDuration,
    HostLink,
    href,
    showPackets,
    Swatch,
  } from '../../lib/index.ts';
  import { formatResponsiveness, MEASURE_WORDS, Orientation, sharesOf, type TransactionRow } from './model.ts';
  import Split from './Split.svelte';

  const { transaction, onclose }: { transaction: TransactionRow; onclose: () => void } = $props();

  /** For the handshake before it, and the acknowledgments after. */
  const AROUND_MS = 5000;

  const { duration, serverShare, orientation, roundTrip } = $derived(transaction);
  const time = (milliseconds: number): string => formatDuration(milliseconds / 1000);
  const packets = $derived(href('packets', { filter: transaction.equation, at: transaction.time }));

  function recall(): Promise<void> {
    const { time: start, equation } = transaction;
    return showPackets({ from: Math.max(0, start - AROUND_MS), to: start + duration + AROUND_MS, equation });
  }
</script>

{#snippet end(address: string, name: string, port: number | null)}
  <dd class="row">
    <HostLink {address} {name} />
    {#if port !== null}<span class="muted">port {port}</span>{/if}
  </dd>
{/snippet}

<Dialog title={transaction.application} subtitle={transaction.subject || undefined} {onclose}>
  {#if serverShare !== null}
    <div class="time">
      <Split of={transaction} large />
      <div class="row parties">
        {#each sharesOf(transaction) as { party, share }, i (party)}
          <span class="row"><Swatch color={i} /><span class="party">{party} {time(duration * share)}</span></span>
        {/each}
      </div>
    </div>
  {/if}
  <dl class="facts">
    <dt>Outcome</dt>
    <dd>{transaction.outcome}</dd>
    <dt>Started</dt>
    <dd>{formatDateTime(transaction.time)}</dd>
    <dt>Took</dt>
    <dd>{time(duration)}</dd>
    {#if orientation !== Orientation.transaction}
      <dt>{MEASURE_WORDS[orientation].metric}</dt>
      <dd>{formatResponsiveness(orientation, transaction.responsiveness)}</dd>
    {/if}
    <dt>Client</dt>
    {@render end(transaction.client, transaction.clientName, transaction.clientPort)}
    <dt>Server</dt>
    {@render end(transaction.server, transaction.serverName, transaction.serverPort)}
    <dt>Round trip to the server</dt>
    <dd>{roundTrip === null ? 'not known' : time(roundTrip)}</dd>
    <dt>Data</dt>
    <dd>{formatBytes(transaction.requestOctets)} sent, {formatBytes(transaction.responseOctets)} received</dd>
    <dt>Retransmissions</dt>
    <dd>{transaction.retransmissions}</dd>
  </dl>
  {#snippet footer()}
    {#if current.info?.canReread}
      <Button icon={ListTree} href={packets}>Show packets</Button>
    {:else}
      <Button icon={ListTree} onclick={recall}>Show packets</Button>
    {/if}
  {/snippet}
</Dialog>

<style>
  .parties {
    justify-content: space-between;
  }
  .party::first-letter {
    text-transform: uppercase;
  }
  .time {
    display: grid;
    gap: 8px;
  }
</style>
