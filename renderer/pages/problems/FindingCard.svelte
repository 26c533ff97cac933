<script lang="ts">
  import ArrowDownUp from '@lucide/svelte/icons/arrow-down-up';
  import List from '@lucide/svelte/icons/list';
  import type { Finding } from '../../../core/analysis/problems/finding.ts';
  import { Badge, Button, formatDuration, navigate, plural, showPackets } from '../../lib/index.ts';
  import FindingChart from './FindingChart.svelte';
  import { KIND_NAMES, sentenceOf, toneOf, turnTo, whenOf } from './model.ts';

  const { finding, showsSource, isChosen }: { finding: Finding; showsSource: boolean; isChosen: boolean } = $props();

  const { title, advice, equation, start, end, seconds, clients, kind } = $derived(finding);
  const tone = $derived(toneOf(finding));
  const facts = $derived(
    [
      whenOf(finding),
      showsSource && `on ${finding.source}`,
      kind !== 'capture' && `cost about ${formatDuration(seconds < 1 ? seconds : Math.round(seconds))}`,
      clients > 1 && plural(clients, 'client'),
    ].filter(Boolean),
  );

  function showConnections(): void {
    turnTo(finding);
    // Where no equation tells its traffic apart, its time does.
    navigate('traffic', equation ? { filter: equation } : { from: start, to: end });
  }

  let card = $state<HTMLElement>();
  $effect(() => void (isChosen && card?.scrollIntoView({ block: 'nearest' })));
</script>

<article bind:this={card} class={tone} class:chosen={isChosen} aria-label={title}>
  <div class="words">
    <div class="heading">
      <h2>{title}</h2>
      <Badge {tone}>{KIND_NAMES[kind]}</Badge>
    </div>
    <p>{sentenceOf(finding)}</p>
    <p class="muted"><b>Next:</b> {advice}</p>
    <p class="muted facts">{facts.join(' · ')}</p>
  </div>
  <div class="proof">
    <FindingChart chart={finding.chart} />
    <div class="row">
      {#if finding.hasConnections}<Button small icon={ArrowDownUp} onclick={showConnections}>Connections</Button>{/if}
      <Button small icon={List} onclick={() => showPackets({ from: start, to: end, equation })}>Packets</Button>
    </div>
  </div>
</article>

<style>
  article {
    --bar: var(--series-7);
    display: grid;
    grid-template-columns: minmax(0, 1fr) clamp(220px, 26%, 320px);
    gap: 28px;
    padding: 14px 16px;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: var(--shadow);
    scroll-margin: var(--gap);
  }

  .danger {
    --bar: var(--danger-fill);
  }

  .warning {
    --bar: var(--series-2);
  }

  .chosen {
    border-color: var(--accent);
  }

  .words,
  .proof {
    display: flex;
    flex-direction: column;
    gap: 5px;
    overflow-wrap: anywhere;
  }

  .proof {
    justify-content: space-between;
    gap: 8px;
  }

  .proof .row {
    justify-content: end;
  }

  .heading {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 2px 10px;
  }

  h2 {
    font-size: 15px;
  }

  b {
    font-weight: 600;
  }

  .facts {
    margin-top: auto;
    font-size: 12px;
  }
</style>
