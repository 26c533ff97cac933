<script lang="ts">
  import type { EditorView } from '@codemirror/view';
  import { untrack } from 'svelte';
  import type { OutputOf } from '../../../core/api/bridge.ts';
  import { call } from '../call.ts';
  import Button from '../components/Button.svelte';
  import { current } from '../state/current.svelte.ts';
  import { attempt } from '../state/feedback.svelte.ts';
  import { createEditor, type Remark, showRemark } from './editor.ts';

  interface Props {
    value?: string;
    label?: string;
    placeholder?: string;
    about?: 'packets' | 'connections';
    /** Enter was pressed on an equation without mistakes. */
    onsubmit?: (text: string) => unknown;
  }

  let { value = $bindable(''), label = 'Equation', placeholder = '', about, onsubmit }: Props = $props();

  /** Long enough that half a word isn't called a mistake while it is being typed. */
  const CHECK_AFTER_MS = 350;
  const id = $props.id();
  let view = $state.raw<EditorView>();
  let found = $state.raw<Remark>();
  let isCompleting = $state(false);
  /** A word whose endings are on offer is no mistake yet. */
  const remark = $derived(isCompleting ? undefined : found);
  let words: Promise<OutputOf<'captures.words'>> | undefined;

  export function focus(): void {
    view?.focus();
  }

  async function check(equation: string): Promise<boolean> {
    const answer = await call('captures.check', { session: current.session, equation, about });
    if (equation === value) found = answer.remark;
    return answer.remark?.severity !== 'error';
  }

  async function submit(): Promise<void> {
    const text = value;
    if (await check(text)) await onsubmit?.(text);
  }

  function mend({ from, to, replacement }: Remark): void {
    view?.dispatch({ changes: { from, to, insert: replacement } });
    view?.focus();
  }

  function mount(parent: HTMLElement): () => void {
    const editor = untrack(() =>
      createEditor(parent, {
        text: value,
        label,
        placeholder,
        describedBy: id,
        words: () => (words ??= call('captures.words', { session: current.session, about })),
        onChange: (text) => (value = text),
        onCompleting: (isOpen) => (isCompleting = isOpen),
        onEnter: () => void attempt(submit),
      }),
    );
    view = editor;
    return () => editor.destroy();
  }

  $effect(() => {
    const text = value.replace(/\s*\n\s*/g, ' ');
    if (view && view.state.doc.toString() !== text) {
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert: text },
        selection: { anchor: text.length },
      });
    }
    found = undefined;
    // A lost connection has a banner of its own.
    const timer = setTimeout(() => check(text).catch(() => undefined), CHECK_AFTER_MS);
    return () => clearTimeout(timer);
  });

  $effect(() => {
    if (view) showRemark(view, remark);
  });
</script>

<div class="equation">
  <div class="box" class:wrong={remark?.severity === 'error'} {@attach mount}></div>
  <div {id} class={['remark', remark?.severity]} aria-live="polite">
    {#if remark}
      {@const shown = remark}
      <span>Column {shown.from + 1}: {shown.problem}. {shown.fix}.</span>
      {#if shown.replacement !== undefined}<Button small onclick={() => mend(shown)}>Fix it</Button>{/if}
    {/if}
  </div>
</div>

<style>
  .equation {
    flex: 1;
    min-width: 0;
  }
  .box {
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-small);
    background: var(--surface);
    outline-offset: -1px;
  }
  .box:focus-within {
    outline: 2px solid var(--accent);
  }
  .box.wrong {
    border-color: var(--danger);
    outline-color: var(--danger);
  }
  .remark {
    display: flex;
    align-items: center;
    gap: 10px;
    font-size: 12px;
    overflow-wrap: anywhere;
  }
  .error,
  .warning {
    margin-top: 6px;
    color: var(--danger);
  }
  .warning {
    color: var(--warning);
  }
</style>
