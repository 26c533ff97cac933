import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';

/** By shape alone: whether a word exists is for the probe to say. */
const TOKENS: readonly (readonly [RegExp, string])[] = [
  [/^r?"(?:[^"\\]|\\.)*"?/, 'string'],
  [/^(&&|\|\||!(?!=)|(and|or|not)(?![\w.-]))/i, 'keyword'],
  [
    /^(host|net|mask|port|portrange|proto|src|dst|less|greater|contains|matches|in|eq|ne|[lg][te])(?![\w.-])/i,
    'modifier',
  ],
  [/^([\da-f]*:[\da-f]*:[\w:./]*|\d[\w./-]*)/i, 'number'],
  [/^[a-z][\w.-]*/i, 'variableName'],
  [/^[-+*/%^&|<>=!~]+/, 'operator'],
];

function token(stream: StringStream): string | null {
  const found = TOKENS.find(([pattern]) => stream.match(pattern));
  if (!found) stream.next();
  return found?.[1] ?? null;
}

export const highlighting: Extension = [
  StreamLanguage.define({ token }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, color: 'var(--warning)', fontWeight: '600' },
      { tag: [tags.modifier, tags.variableName], color: 'var(--accent)' },
      { tag: [tags.number, tags.string], color: 'var(--good)' },
      { tag: tags.operator, color: 'var(--muted)' },
    ]),
  ),
];
