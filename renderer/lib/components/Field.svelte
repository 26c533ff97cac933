<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    hint?: string;
    error?: string;
    /** One native input, select or textarea. */
    children: Snippet;
  }

  const { label, hint, error, children }: Props = $props();
  const id = $props.id();

  function connect(field: HTMLElement): void {
    const control = field.querySelector('input, select, textarea');
    if (!control) return;
    control.id = id;
    control.setAttribute('aria-describedby', `${id}-note`);
    control.ariaInvalid = error ? 'true' : null;
  }
</script>

<div class="field" {@attach connect}>
  <label for={id}>{label}</label>
  {@render children()}
  <div id="{id}-note" class="note" class:error aria-live="polite">{error || hint}</div>
</div>

<style>
  .field {
    display: flex;
    flex-direction: column;
    min-width: 0;
  }

  label {
    margin-bottom: 4px;
    font-size: 12px;
    font-weight: 550;
  }

  .note {
    color: var(--muted);
    font-size: 12px;
    overflow-wrap: anywhere;
  }

  .note:not(:empty) {
    margin-top: 4px;
  }

  .error {
    color: var(--danger);
  }

  .field :global([aria-invalid='true']) {
    border-color: var(--danger);
  }
</style>
