<script lang="ts">
  import { attempt } from '../state/feedback.svelte.ts';

  interface Props {
    checked: boolean;
    label: string;
    hint?: string;
    /** Only assistive technology gets the label. */
    bare?: boolean;
    disabled?: boolean;
    /** If it rejects, the switch goes back and the reason is shown. */
    onchange?: (checked: boolean) => unknown;
  }

  let { checked = $bindable(), label, hint, bare = false, disabled = false, onchange }: Props = $props();
  const id = $props.id();

  async function toggle(): Promise<void> {
    const wanted = !checked;
    checked = wanted;
    const done = await attempt(async () => {
      await onchange?.(wanted);
      return true;
    });
    if (!done) checked = !wanted;
  }
</script>

<div class="switch">
  <button
    {id}
    type="button"
    role="switch"
    aria-checked={checked}
    aria-label={label}
    aria-describedby={hint && `${id}-hint`}
    {disabled}
    onclick={toggle}
  ></button>
  {#if !bare}
    <div>
      <label for={id}>{label}</label>
      {#if hint}<p id="{id}-hint" class="muted">{hint}</p>{/if}
    </div>
  {/if}
</div>

<style>
  .switch {
    display: flex;
    gap: 10px;
  }

  button {
    flex: none;
    width: 32px;
    height: 18px;
    padding: 2px;
    border: 0;
    border-radius: 9px;
    background: var(--series-7);
    cursor: pointer;
    transition: background 0.12s;
  }

  button::before {
    content: '';
    display: block;
    width: 14px;
    height: 14px;
    border-radius: 50%;
    background: var(--surface);
    transition: translate 0.12s;
  }

  [aria-checked='true'] {
    background: var(--accent);
  }

  [aria-checked='true']::before {
    translate: 14px;
  }

  button:disabled {
    opacity: 0.45;
    cursor: default;
  }

  label {
    font-weight: 500;
  }

  p {
    font-size: 12px;
  }
</style>
