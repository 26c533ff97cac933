<script lang="ts">
  import { formatCount, formatPercent, plural, Stat } from '../../lib/index.ts';
  import * as model from './model.ts';
  import Split from './Split.svelte';

  interface Props {
    figures: model.Figures;
    orientation: number;
    /** Under the mean. */
    spread?: string;
  }

  const { figures, orientation, spread }: Props = $props();

  const words = $derived(model.MEASURE_WORDS[orientation]);
  const { serverShare, availability } = $derived(figures);
  const highest = $derived(
    figures.max === null ? undefined : `highest ${model.formatResponsiveness(orientation, figures.max)}`,
  );
</script>

<div class="tiles">
  <Stat
    label={words.many}
    value={formatCount(figures.transactions)}
    hint={orientation === model.Orientation.streaming ? undefined : plural(figures.retransmissions, 'retransmission')}
  />
  <Stat
    label="Availability"
    value={figures.transactions === 0 ? '–' : model.formatAvailability(availability)}
    hint="{formatCount(figures.failures)} failed"
    tone={availability < 0.99 ? model.availabilityTone(availability) : undefined}
  />
  <Stat
    label="Mean {words.metric.toLowerCase()}"
    value={model.formatResponsiveness(orientation, figures.mean)}
    hint={spread ?? highest}
  />
  {#if orientation !== model.Orientation.streaming}
    {#if serverShare === null}
      <Stat label="Most of the time is" value="Not known" hint="no round trip was seen" />
    {:else}
      <Stat
        label="Most of the time is"
        value={serverShare >= 0.5 ? 'The server' : 'The network'}
        hint="network {formatPercent(1 - serverShare)}, server {formatPercent(serverShare)}"
      >
        <Split {serverShare} large />
      </Stat>
    {/if}
  {/if}
</div>
