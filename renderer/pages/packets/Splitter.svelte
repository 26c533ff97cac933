<script lang="ts">
  /** `share` is the percentage of the parent's height that lies below the splitter. */
  let { share = $bindable() }: { share: number } = $props();

  const [LEAST, MOST, STEP] = [20, 75, 5];
  const resize = (wanted: number): void => void (share = Math.round(Math.max(LEAST, Math.min(MOST, wanted))));

  function onpointermove({ currentTarget, pointerId, clientY }: PointerEvent & { currentTarget: HTMLElement }): void {
    const box = currentTarget.parentElement?.getBoundingClientRect();
    if (box && currentTarget.hasPointerCapture(pointerId)) resize((100 * (box.bottom - clientY)) / box.height);
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
<div
  role="separator"
  tabindex="0"
  aria-label="Height of the details"
  aria-valuenow={share}
  aria-valuemin={LEAST}
  aria-valuemax={MOST}
  onpointerdown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
  {onpointermove}
  onkeydown={({ key }) => resize(share + ({ ArrowUp: STEP, ArrowDown: -STEP }[key] ?? 0))}
></div>

<style>
  div {
    display: grid;
    flex: none;
    place-items: center;
    height: 10px;
    outline-offset: -2px;
    cursor: row-resize;
    touch-action: none;
  }

  div::after {
    width: 36px;
    height: 3px;
    border-radius: 2px;
    background: var(--border-strong);
    content: '';
  }
</style>
