<script lang="ts" module>
  import { formatDuration, plural } from '../format.ts';

  const DAY = 86_400;

  export const formatAge = (seconds: number): string =>
    seconds % DAY === 0 ? plural(seconds / DAY, 'day') : formatDuration(seconds);
</script>

<script lang="ts">
  import Field from './Field.svelte';

  type Limits = { bytes: number; seconds: number };

  /** How much of something is kept on disk. `of` gives the first values. */
  const { of, onchange }: { of: Limits; onchange: (limit: Partial<Limits>) => void } = $props();

  const GIGA = 1e9;

  const rounded = (value: number): number => Number(value.toPrecision(4));
</script>

<div class="fields">
  <Field label="Most space, in GB">
    <input
      type="number"
      required
      min="0.001"
      max="1000000"
      step="any"
      value={rounded(of.bytes / GIGA)}
      oninput={({ currentTarget }) => onchange({ bytes: currentTarget.valueAsNumber * GIGA })}
    />
  </Field>
  <Field label="Longest time, in days">
    <input
      type="number"
      required
      min={1 / DAY}
      max="3650"
      step="any"
      value={rounded(of.seconds / DAY)}
      oninput={({ currentTarget }) => onchange({ seconds: currentTarget.valueAsNumber * DAY })}
    />
  </Field>
</div>
