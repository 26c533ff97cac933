<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import { Async, Button, Card, href, period } from '../../lib/index.ts';
  import { pollFindings, sentenceOf, toneOf } from './model.ts';

  /** In pixels, of the list. */
  const { height }: { height: number } = $props();

  const [BRIEF_ROW, FULL_ROW] = [39, 76];
  const findings = pollFindings();
  const count = $derived(findings.value?.length ?? 0);
  const isRoomy = $derived(Math.min(count, 3) * FULL_ROW <= height);
  const size = $derived(Math.max(1, Math.floor(height / (isRoomy ? FULL_ROW : BRIEF_ROW))));
</script>

<Card title="Problems" span={4}>
  {#snippet actions()}
    <Button variant="ghost" small label="All problems" href={href('problems')}>
      All{count > size ? ` ${count}` : ''} →
    </Button>
  {/snippet}
  <div class="room" style:height="{height}px">
    <Async of={findings}>
      {#snippet children(all)}
        {#each all.slice(0, size) as finding (finding.id)}
          <a href={href('problems', { finding: finding.id })} title={finding.text} class:roomy={isRoomy}>
            <i class={toneOf(finding)}></i>
            <strong>{finding.title}</strong>
            {#if isRoomy}<span class="muted">{sentenceOf(finding)}</span>{/if}
          </a>
        {:else}
          <p class="muted"><CircleCheck size={22} />{period.isNow ? 'No problems so far' : 'No problems found'}</p>
        {/each}
      {/snippet}
    </Async>
  </div>
</Card>

<style>
  .room {
    display: flex;
    flex-direction: column;
  }

  a {
    display: grid;
    flex: 0 1 39px;
    grid-template-columns: 8px minmax(0, 1fr);
    align-content: center;
    align-items: baseline;
    gap: 0 9px;
    margin: 0 -8px;
    padding: 0 8px;
    border-radius: var(--radius-small);
    color: inherit;
    line-height: 17px;
    text-decoration: none;
  }

  a:hover {
    background: var(--hover);
  }

  .roomy {
    flex-basis: 76px;
  }

  i {
    height: 8px;
    border-radius: 50%;
    background: var(--series-7);
  }

  .danger {
    background: var(--danger-fill);
  }

  .warning {
    background: var(--series-2);
  }

  strong,
  span {
    display: -webkit-box;
    overflow: hidden;
    overflow-wrap: anywhere;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    line-clamp: 2;
  }

  strong {
    font-weight: 560;
  }

  span {
    grid-column: 2;
    font-size: 12px;
  }

  p {
    display: flex;
    flex-direction: column;
    align-items: center;
    gap: 6px;
    margin: auto;
  }

  p :global(svg) {
    color: var(--good);
  }
</style>
