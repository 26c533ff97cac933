<script lang="ts">
  import { tokenOf } from '../../lib/charts/colors.ts';
  import { formatCount } from '../../lib/index.ts';
  import { bucketLabels, bucketTones, type ApplicationRow } from './model.ts';

  const { row }: { row: ApplicationRow } = $props();

  const tallest = $derived(Math.max(1, ...row.buckets));
  const tones = $derived(bucketTones(row.orientation));
  const description = $derived(
    bucketLabels(row)
      .map((label, bucket) => `${label}: ${formatCount(row.buckets[bucket])}`)
      .join('\n'),
  );
</script>

<span class="buckets" role="img" aria-label={description} title={description}>
  {#each row.buckets as count, bucket (bucket)}
    <span
      style:height="{count === 0 ? 1 : 3 + (count / tallest) * 15}px"
      style:background={count === 0 ? 'var(--border)' : `var(--${tokenOf(tones[bucket])})`}
    ></span>
  {/each}
</span>

<style>
  .buckets {
    display: flex;
    align-items: end;
    gap: 2px;
    width: 100%;
    max-width: 140px;
    height: 18px;
  }
  .buckets span {
    flex: 1;
    border-radius: 1px;
  }
</style>
