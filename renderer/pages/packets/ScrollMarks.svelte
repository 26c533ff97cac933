<script lang="ts">
  import { formatCount } from '../../lib/index.ts';
  import { MARKS } from './marks.ts';
  import type { Rows } from './types.ts';

  const { page, onpick }: { page: Rows; onpick: (position: number) => void } = $props();

  const ROW_HEIGHT = 24;
  const count = $derived(page.end - page.start);
</script>

<!-- For the pointer only: the rows say the same in words, and a filter finds them. -->
<div class="strip" aria-hidden="true">
  <div class="track" style:max-height="{count * ROW_HEIGHT}px">
    {#each page.marked as { position, number, mark } (position)}
      <!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_static_element_interactions -->
      <div
        class={['mark', MARKS[mark].tone]}
        style:top="{(100 * (position - page.start + 0.5)) / count}%"
        title="{MARKS[mark].label}, packet {formatCount(number)}"
        onclick={() => onpick(position)}
      ></div>
    {/each}
  </div>
</div>

<style>
  .strip {
    flex: none;
    width: 13px;
    padding: 33px 0 2px;
    border-left: 1px solid var(--border);
  }

  .track {
    position: relative;
    height: 100%;
  }

  /* The clear borders make a thin mark easier to hit. */
  .mark {
    position: absolute;
    inset-inline: 2px;
    height: 6px;
    margin-top: -3px;
    border-block: 2px solid transparent;
    background: var(--series-2) padding-box;
    cursor: pointer;
  }

  .danger {
    z-index: 1;
    inset-inline: 0;
    background-color: var(--danger-fill);
  }
</style>
