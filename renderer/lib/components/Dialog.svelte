<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import { messageOf } from '../../../core/base/errors.ts';
  import Banner from './Banner.svelte';
  import Button from './Button.svelte';

  interface Props {
    title: string;
    subtitle?: string;
    onclose: () => void;
    /** Makes the dialog a form. It closes unless this gives `false` or fails; a failure is shown in it. */
    onsubmit?: () => unknown;
    submitLabel?: string;
    submitDisabled?: boolean;
    danger?: boolean;
    wide?: boolean;
    /** In pixels, where neither usual width suits. */
    width?: number;
    /** More buttons, at the start of the footer. */
    footer?: Snippet;
    children: Snippet;
  }

  const {
    title,
    subtitle,
    onclose,
    onsubmit,
    submitLabel = 'Save',
    submitDisabled,
    danger,
    wide,
    width,
    footer,
    children,
  }: Props = $props();
  const id = $props.id();

  let dialog: HTMLDialogElement | undefined = $state();
  let busy = $state(false);
  let error = $state<string>();

  function show(element: HTMLDialogElement): () => void {
    const opener = document.activeElement;
    element.showModal();
    const marked = element.querySelector<HTMLInputElement>('input[data-first]');
    (
      marked ?? element.querySelector<HTMLElement>('.body :is(input, select, textarea):enabled, footer button')
    )?.focus();
    marked?.select();
    return () => opener instanceof HTMLElement && opener.focus();
  }

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (!onsubmit || busy) return;
    [busy, error] = [true, undefined];
    try {
      if ((await onsubmit()) !== false) dialog?.close();
    } catch (failure) {
      error = messageOf(failure);
    }
    busy = false;
  }
</script>

<dialog
  bind:this={dialog}
  class:wide
  style:width={width && `${width}px`}
  aria-labelledby={id}
  onclose={() => onclose()}
  {@attach show}
>
  <form onsubmit={submit}>
    <header>
      <div class="spacer">
        <h2 {id}>{title}</h2>
        {#if subtitle}<p class="muted">{subtitle}</p>{/if}
      </div>
      <Button variant="ghost" small icon={X} label="Close" onclick={() => dialog?.close()} />
    </header>
    <div class="body stack">{@render children()}</div>
    {#if error}<div class="failure"><Banner tone="danger">{error}</Banner></div>{/if}
    {#if onsubmit || footer}
      <footer class="row">
        {@render footer?.()}
        {#if onsubmit}
          <span class="spacer"></span>
          <Button onclick={() => dialog?.close()}>Cancel</Button>
          <Button type="submit" variant={danger ? 'danger' : 'primary'} {busy} disabled={submitDisabled}>
            {submitLabel}
          </Button>
        {/if}
      </footer>
    {/if}
  </form>
</dialog>

<style>
  dialog {
    width: 500px;
    max-height: none;
    padding: 0;
    border: 1px solid var(--border);
    border-radius: 12px;
    background: var(--surface);
    color: var(--text);
    box-shadow: var(--shadow-raised);
    white-space: normal;
  }

  .wide {
    width: 820px;
  }

  dialog::backdrop {
    background: #060b1280;
  }

  form {
    display: flex;
    flex-direction: column;
    max-height: calc(100vh - 48px);
  }

  header {
    display: flex;
    gap: 12px;
    padding: 16px 14px 10px 20px;
    overflow-wrap: anywhere;
  }

  h2 {
    font-size: 15px;
  }

  .body {
    padding: 4px 20px 20px;
    overflow-y: auto;
  }

  .failure {
    padding: 0 20px 14px;
  }

  footer {
    justify-content: flex-end;
    padding: 12px 20px;
    border-top: 1px solid var(--border);
  }
</style>
