<script lang="ts">
  import Inbox from '@lucide/svelte/icons/inbox';
  import type { Snippet } from 'svelte';
  import type { Icon, Tone } from '../types.ts';

  interface Props {
    icon?: Icon;
    title: string;
    text?: string;
    tone?: Tone;
    /** Buttons for the next step. */
    children?: Snippet;
  }

  const { icon: Glyph = Inbox, title, text, tone = 'neutral', children }: Props = $props();
</script>

<div class="empty tone-{tone}" role={tone === 'danger' ? 'alert' : undefined}>
  <span class="glyph"><Glyph size={20} /></span>
  <strong>{title}</strong>
  {#if text}<p class="muted">{text}</p>{/if}
  {#if children}<div class="row">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    display: flex;
    flex: 1;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    gap: 4px;
    padding: 28px 20px;
    text-align: center;
    overflow-wrap: anywhere;
  }

  .glyph {
    display: grid;
    place-items: center;
    width: 42px;
    height: 42px;
    margin-bottom: 8px;
    border-radius: 12px;
    background: var(--tone-soft);
    color: var(--tone);
  }

  p {
    max-width: 440px;
    text-wrap: balance;
  }

  .row {
    flex-wrap: wrap;
    justify-content: center;
    margin-top: 10px;
  }
</style>
