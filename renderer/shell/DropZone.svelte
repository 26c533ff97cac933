<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up';
  import Empty from '../lib/components/Empty.svelte';
  import { openDrop } from '../lib/state/sessions.svelte.ts';

  let dragging = $state(false);

  function ondragover(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    dragging = true;
  }

  async function ondrop(event: DragEvent): Promise<void> {
    dragging = false;
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    await openDrop(event.dataTransfer);
  }
</script>

<svelte:window
  ondragenter={ondragover}
  {ondragover}
  {ondrop}
  ondragleave={({ relatedTarget }) => (dragging &&= relatedTarget !== null)}
  onpointermove={() => (dragging = false)}
/>

<!-- It takes the drop itself, which would be lost with an element that the page replaces just then. -->
{#if dragging}
  <div>
    <Empty icon={FileUp} tone="accent" title="Drop to open" text="Several files, or a folder, open as one capture" />
  </div>
{/if}

<style>
  div {
    position: fixed;
    inset: 10px;
    z-index: 10;
    display: flex;
    border: 2px dashed var(--accent);
    border-radius: 14px;
    background: color-mix(in srgb, var(--surface) 92%, transparent);
  }
</style>
