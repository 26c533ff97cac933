<script lang="ts">
  import type { Overview } from '../../../core/api/features/traffic/overview.ts';
  import { Card, formatCount } from '../../lib/index.ts';

  const { totals }: { totals: Overview } = $props();

  const NO_CHECKSUM = 'Network cards drop damaged frames before a capture sees them.';
  const NO_ADDRESSES = 'This link has no MAC addresses.';

  const kinds = $derived([
    { label: 'Broadcast', count: totals.broadcasts, whyHidden: NO_ADDRESSES },
    { label: 'Multicast', count: totals.multicasts, whyHidden: NO_ADDRESSES },
    { label: 'Too long', count: totals.sizes.at(-1) },
    { label: 'Too short', count: totals.undersize, whyHidden: NO_CHECKSUM, isError: true },
    { label: 'CRC and alignment errors', count: totals.crcErrors, whyHidden: NO_CHECKSUM, isError: true },
    { label: 'Fragments', count: totals.fragments, whyHidden: NO_CHECKSUM, isError: true },
    { label: 'Jabbers', count: totals.jabbers, whyHidden: NO_CHECKSUM, isError: true },
    { label: 'Collisions', count: undefined, whyHidden: 'Only a network card knows of collisions.' },
  ]);
</script>

<Card title="Frames and errors" span={5}>
  <dl class="facts">
    {#each kinds as { label, count, whyHidden, isError } (label)}
      <dt>{label}</dt>
      {#if count === undefined}
        <dd class="number muted" title={whyHidden}><em>not visible here</em></dd>
      {:else}
        <dd class="number" class:error={isError && count > 0}>{formatCount(count)}</dd>
      {/if}
    {/each}
  </dl>
</Card>

<style>
  em {
    font-size: 12px;
    font-style: normal;
    text-decoration: underline dotted var(--border-strong);
    text-underline-offset: 3px;
    cursor: help;
  }

  .error {
    color: var(--danger);
    font-weight: 600;
  }
</style>
