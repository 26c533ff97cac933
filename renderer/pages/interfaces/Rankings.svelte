<script lang="ts">
  import ListOrdered from '@lucide/svelte/icons/list-ordered';
  import Plus from '@lucide/svelte/icons/plus';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { Ranking } from '../../../core/api/features/interfaces/rankings.ts';
  import {
    Async,
    Button,
    call,
    Card,
    current,
    Empty,
    formatBitRate,
    formatBytes,
    formatCount,
    formatDuration,
    formatPercent,
    formatTime,
    Meter,
    poll,
  } from '../../lib/index.ts';
  import NewRanking from './NewRanking.svelte';
  import { countsOctets, variableName } from './variables.ts';

  const { session }: { session: string } = $props();

  const data = poll(() => call('interfaces.rankings', { session }));
  const hasEnded = $derived(
    current.info !== undefined && current.info.kind !== 'live' && current.info.state !== 'running',
  );
  let adding = $state(false);

  function format({ sampleType, variable }: Ranking, value: number): string {
    if (sampleType === 'bandwidthPercentage') return formatPercent(value / 1000);
    return countsOctets(variable) ? formatBytes(value) : formatCount(value);
  }

  function describe({ sampleType, seconds, started, scaledTo }: Ranking): string {
    const span = `${formatDuration(seconds)} from ${formatTime(started)}`;
    const measure =
      sampleType === 'absoluteValue'
        ? 'Total after'
        : sampleType === 'deltaValue'
          ? 'During'
          : 'Share of the bandwidth during';
    return `${measure} ${span}${scaledTo ? `, scaled to ${formatBitRate(scaledTo)}` : ''}`;
  }

  function whyEmpty({ seconds, secondsLeft, sampleType, scaledTo }: Ranking): string {
    if (seconds === 0) return 'Not started.';
    if (secondsLeft > 0)
      return hasEnded
        ? 'The capture ended before this ranking did.'
        : `Measuring: ${formatDuration(secondsLeft)} left.`;
    const needsSpeed = sampleType === 'bandwidthPercentage' || scaledTo;
    return needsSpeed ? 'No interface with a known speed counted enough.' : 'No interface counted any.';
  }

  async function change(
    operation: 'interfaces.rerunRanking' | 'interfaces.removeRanking',
    { index }: Ranking,
  ): Promise<void> {
    await call(operation, { session, index });
    data.refresh();
  }
</script>

<Card title="Rankings" subtitle="By any counter, over a time that you set" span={6}>
  {#snippet actions()}<Button icon={Plus} onclick={() => (adding = true)}>New ranking</Button>{/snippet}
  <Async of={data}>
    {#snippet children({ rankings })}
      <div class="stack">
        {#each rankings as ranking (ranking.index)}
          {@const name = variableName(ranking.variable)}
          <section aria-label="Ranking {ranking.index}: {name}">
            <div class="row">
              <h3 class="truncate" title="Made by {ranking.owner || 'a manager'}">{name}</h3>
              <span class="spacer"></span>
              {#if !hasEnded && ranking.seconds > 0}
                <Button
                  variant="ghost"
                  small
                  icon={RotateCw}
                  label="Measure again"
                  onclick={() => change('interfaces.rerunRanking', ranking)}
                />
              {/if}
              <Button
                variant="ghost"
                small
                icon={Trash}
                label="Delete"
                onclick={() => change('interfaces.removeRanking', ranking)}
              />
            </div>
            <p class="muted">{describe(ranking)}</p>
            {#if ranking.entries.length === 0}<p>{whyEmpty(ranking)}</p>{/if}
            <ol>
              {#each ranking.entries as entry, position (position)}
                <li>
                  <span class="truncate">{entry.name}</span>
                  <Meter share={entry.value / ranking.entries[0].value} bare />
                  <span class="number">{format(ranking, entry.value)}</span>
                </li>
              {/each}
            </ol>
          </section>
        {:else}
          <Empty
            icon={ListOrdered}
            title="No rankings yet"
            text="Find the interface with the most errors, broadcasts or load."
          />
        {/each}
      </div>
    {/snippet}
  </Async>
</Card>

{#if adding}
  <NewRanking
    {session}
    variables={data.value?.variables ?? []}
    onadded={data.refresh}
    onclose={() => (adding = false)}
  />
{/if}

<style>
  h3 {
    margin: 0;
    font-size: inherit;
  }

  ol {
    margin: 6px 0 0;
    padding: 0;
  }

  li {
    display: grid;
    grid-template-columns: minmax(0, 2fr) minmax(0, 3fr) 80px;
    align-items: center;
    gap: 12px;
    padding: 3px 0;
  }
</style>
