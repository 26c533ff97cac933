import type * as Re2 from 're2js';
import { onFirstUse } from '../on-first-use.ts';

const library = onFirstUse<typeof Re2>('re2js');

/** A regular expression that ignores case, and matches in linear time. */
export function compilePattern(text: string): Re2.RE2JS {
  const { RE2JS } = library();
  return RE2JS.compile(text, RE2JS.CASE_INSENSITIVE);
}

export const isPatternError = (error: unknown): error is Error => error instanceof library().RE2JSException;
