<script lang="ts">
  import { tokenOf, type ChartColor } from './colors.ts';

  interface Props {
    /** Oldest first; `null` leaves a gap. */
    values: readonly (number | null)[];
    color?: ChartColor;
    height?: number;
  }

  const { values, color = 0, height = 28 }: Props = $props();

  const runs = $derived.by(() => {
    const top = Math.max(0, ...values.map((value) => value ?? 0)) || 1;
    const found: [x: number, y: number][][] = [[]];
    values.forEach((value, at) => {
      if (value === null) found.push([]);
      else found[found.length - 1].push([at, 100 - (95 * value) / top]);
    });
    return found.filter((run) => run.length > 0);
  });
</script>

<svg
  viewBox="0 0 {Math.max(1, values.length - 1)} 100"
  preserveAspectRatio="none"
  aria-hidden="true"
  {height}
  style:color="var(--{tokenOf(color)})"
>
  {#each runs as run, position (position)}
    <polygon points="{run[0][0]},100 {run.join(' ')} {run[run.length - 1][0]},100" />
    <polyline points={run.join(' ')} />
  {/each}
</svg>

<style>
  svg {
    display: block;
    width: 100%;
    overflow: visible;
  }

  polygon {
    fill: currentColor;
    opacity: 0.13;
  }

  polyline {
    fill: none;
    stroke: currentColor;
    stroke-width: 1.5;
    stroke-linejoin: round;
    vector-effect: non-scaling-stroke;
  }
</style>
