<script lang="ts">
  import { formatCount, plural, Stat } from '../../lib/index.ts';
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
  const { availability } = $derived(figures);
  const shares = $derived(model.sharesOf(figures));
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
    {#if shares.length === 0}
      <Stat label="Most of the time is" value="Not known" hint="no round trip was seen" />
    {:else}
      <Stat
        label="Most of the time is"
        value="The {model.largestShare(shares).party}"
        hint={model.formatShares(shares)}
      >
        <Split of={figures} large />
      </Stat>
    {/if}
  {/if}
</div>
