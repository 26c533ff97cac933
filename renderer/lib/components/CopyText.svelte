<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import { copyText } from '../state/feedback.svelte.ts';
  import Button from './Button.svelte';

  interface Props {
    text: string;
    /** Shown in place of `text`, to keep a secret off the screen. */
    shown?: string;
    label?: string;
  }

  const { text, shown = text, label = 'Copy' }: Props = $props();
</script>

<div class="copy row">
  <code class="spacer">{shown}</code>
  <Button variant="ghost" small icon={Copy} {label} onclick={() => copyText(text)} />
</div>

<style>
  .copy {
    padding: 4px 4px 4px 10px;
    border: 1px solid var(--border);
    border-radius: var(--radius-small);
    background: var(--surface-2);
  }

  code {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
