<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import Banner from '../lib/components/Banner.svelte';
  import Button from '../lib/components/Button.svelte';
  import Dialog from '../lib/components/Dialog.svelte';
  import { feedback } from '../lib/state/feedback.svelte.ts';

  const TONES = { info: 'accent', success: 'good', warning: 'warning', error: 'danger' } as const;

  /** Into the top layer, so that a toast also shows above an open dialog. */
  function raise(toasts: HTMLElement): void {
    toasts.togglePopover(false);
    toasts.togglePopover(feedback.toasts.length > 0);
  }
</script>

{#each feedback.question ? [feedback.question] : [] as question (question)}
  <Dialog
    title={question.title}
    submitLabel={question.action}
    danger={question.danger}
    onsubmit={() => question.answer(true)}
    onclose={() => question.answer(false)}
  >
    <p>{question.text}</p>
  </Dialog>
{/each}

<section popover="manual" aria-label="Messages" {@attach raise}>
  {#each feedback.toasts as toast (toast)}
    <div>
      <Banner tone={TONES[toast.level]}>
        {toast.text}
        {#snippet actions()}
          <Button variant="ghost" small icon={X} label="Dismiss" onclick={() => feedback.dismiss(toast)} />
        {/snippet}
      </Banner>
    </div>
  {/each}
</section>

<style>
  section {
    inset: auto 20px 12px auto;
    width: 400px;
    padding: 0;
    overflow: visible;
    border: 0;
    background: none;
    color: inherit;
  }

  div {
    margin-bottom: 8px;
    border-radius: 8px;
    box-shadow: var(--shadow-raised);
  }
</style>
