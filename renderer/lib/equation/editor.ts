import {
  acceptCompletion,
  autocompletion,
  closeCompletion,
  type CompletionSource,
  currentCompletions,
  moveCompletionSelection,
} from '@codemirror/autocomplete';
import { history, historyKeymap, standardKeymap } from '@codemirror/commands';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, placeholder, tooltips } from '@codemirror/view';
import type { OutputOf } from '../../../core/api/bridge.ts';
import { highlighting } from './highlighting.ts';

export type Remark = NonNullable<OutputOf<'captures.check'>['remark']>;

interface Options {
  readonly text: string;
  readonly label: string;
  readonly placeholder: string;
  /** The id of the element that shows remarks. */
  readonly describedBy: string;
  words(): Promise<OutputOf<'captures.words'>>;
  onChange(text: string): void;
  /** Whether the list of completions is open. */
  onCompleting(isOpen: boolean): void;
  onEnter(): void;
}

const theme = EditorView.theme({
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: '12.5px/20px var(--font-mono)', fontVariantLigatures: 'none', maxHeight: '130px' },
  '.cm-content': { padding: '5px 0', caretColor: 'var(--text)' },
  '.cm-line': { padding: '0 10px' },
  '.cm-placeholder': { color: 'var(--muted)' },
  '.cm-lintRange': {
    backgroundImage: 'none',
    textDecoration: 'underline wavy var(--danger)',
    textUnderlineOffset: '3px',
  },
  '.cm-lintRange-warning': { textDecorationColor: 'var(--warning)' },
  '.cm-lintPoint:after': { borderBottomColor: 'var(--danger)' },
  '.cm-tooltip': {
    overflow: 'hidden',
    border: '1px solid var(--border)',
    borderRadius: 'var(--radius-small)',
    background: 'var(--surface)',
    boxShadow: 'var(--shadow-raised)',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { font: '12px var(--font-mono)', maxHeight: '220px' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '5px 10px' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--accent-soft)', color: 'var(--text)' },
  '.cm-completionMatchedText': { color: 'var(--accent)', fontWeight: '600', textDecoration: 'none' },
  '.cm-completionDetail': { marginLeft: '14px', color: 'var(--muted)', font: '12px var(--font)' },
});

function completing(words: Options['words']): CompletionSource {
  return async (context) => {
    const word = context.matchBefore(/[\w.:-]*/);
    const isInText =
      (context.state.sliceDoc(0, context.pos).match(/\\.|"/g) ?? []).filter((mark) => mark === '"').length % 2 === 1;
    if (isInText || !word || !(context.explicit || /^[a-z][\w.-]*$/i.test(word.text))) return null;
    // Only what starts alike: loose matches would turn up in the middle of addresses.
    const options = (await words()).filter(({ label }) => label.toLowerCase().startsWith(word.text.toLowerCase()));
    return {
      from: word.from,
      options: options.map((option) => ({ ...option, boost: option.type === 'keyword' ? 1 : 0 })),
    };
  };
}

/** Enter submits unless the user has moved into the list of completions; Tab takes the first of them. */
export function createEditor(parent: HTMLElement, options: Options): EditorView {
  const submit = (): boolean => {
    options.onEnter();
    return true;
  };
  const completeFirst = (view: EditorView): boolean =>
    acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));
  return new EditorView({
    parent,
    doc: options.text,
    extensions: [
      history(),
      autocompletion({ override: [completing(options.words)], icons: false, selectOnOpen: false, interactionDelay: 0 }),
      keymap.of([
        { key: 'Enter', run: (target): boolean => (closeCompletion(target), submit()), shift: submit },
        { key: 'Tab', run: completeFirst },
        ...standardKeymap,
        ...historyKeymap,
      ]),
      EditorView.clipboardInputFilter.of((text) => text.trim().replace(/\s*\n\s*/g, ' ')),
      EditorState.transactionFilter.of((change) => (change.newDoc.lines > 1 ? [] : change)),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({
        'aria-label': options.label,
        'aria-describedby': options.describedBy,
        'aria-multiline': 'false',
        tabindex: '0',
      }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && options.onChange(state.doc.toString())),
      EditorView.updateListener.of(({ state }) => options.onCompleting(currentCompletions(state).length > 0)),
      tooltips({ position: 'fixed' }),
      placeholder(options.placeholder),
      highlighting,
      theme,
    ],
  });
}

export function showRemark(view: EditorView, remark: Remark | undefined): void {
  const inText = (position: number): number => Math.min(position, view.state.doc.length);
  const diagnostics: Diagnostic[] = remark
    ? [{ from: inText(remark.from), to: inText(remark.to), severity: remark.severity, message: remark.problem }]
    : [];
  view.dispatch(setDiagnostics(view.state, diagnostics));
}
