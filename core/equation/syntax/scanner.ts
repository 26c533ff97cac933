import { EquationError, type Span } from '../error.ts';
import { MAX_NESTING } from '../limits.ts';

export interface Token extends Span {
  readonly text: string;
}

/** A keyword, a name or a dotted field. */
export const WORD = /[a-z0-9_][\w.-]*/iy;
/** An address, a network, a port or a range of ports. */
export const VALUE = /\\?[\w:][\w.:/-]*/y;

const SPACE = /\s*/y;
const ANYTHING = /[\w.:/-]+|\S/uy;

/**
 * Hands out tokens on demand, because only the parser knows what may come: `1:2` is part of an address after `host`
 * and an offset with a size after `tcp[`.
 */
export class Scanner {
  position = 0;
  private depth = 0;

  constructor(readonly text: string) {}

  /** `pattern` must be sticky. */
  peek(pattern: RegExp): Token | undefined {
    SPACE.lastIndex = this.position;
    SPACE.test(this.text);
    const from = (pattern.lastIndex = SPACE.lastIndex);
    const text = pattern.exec(this.text)?.[0];
    return text === undefined ? undefined : { text, from, to: from + text.length };
  }

  take(pattern: RegExp): Token | undefined {
    const token = this.peek(pattern);
    if (token) this.position = token.to;
    return token;
  }

  /** Takes the next word if it is one of `words`, whatever its case. */
  takeWord<Word extends string>(...words: readonly Word[]): Word | undefined {
    const token = this.peek(VALUE);
    const word = words.find((candidate) => candidate === token?.text.toLowerCase());
    if (token && word) this.position = token.to;
    return word;
  }

  /** Whatever comes next; empty at the end. */
  get next(): Token {
    return this.peek(ANYTHING) ?? { text: '', from: this.text.trimEnd().length, to: this.text.trimEnd().length };
  }

  expect(pattern: RegExp, what: string, fix: string): Token {
    const token = this.take(pattern);
    if (token) return token;
    const { next } = this;
    throw new EquationError(next, next.text ? `expected ${what}, not "${next.text}"` : `${what} is missing`, fix);
  }

  /** What `look` sees from `position` on. */
  ahead<Result>(position: number, look: () => Result): Result {
    const here = this.position;
    this.position = position;
    const result = look();
    this.position = here;
    return result;
  }

  /** One past the bracket that closes the round one at `opening`, or the end. Those in quotation marks don't count. */
  closingOf(opening: number): number {
    let depth = 0;
    for (const { 0: piece, index } of this.text.slice(opening).matchAll(/"(?:[^"\\]|\\[^])*"|[()]/g)) {
      depth += piece === '(' ? 1 : piece === ')' ? -1 : 0;
      if (depth === 0) return opening + index + 1;
    }
    return this.text.length;
  }

  /** The text from `from` to here. */
  since(from: number): Token {
    return { text: this.text.slice(from, this.position), from, to: this.position };
  }

  nested<Result>(opening: Span, parse: () => Result): Result {
    if (++this.depth > MAX_NESTING) {
      throw new EquationError(opening, `this is nested more than ${MAX_NESTING} deep`, 'Remove some brackets');
    }
    const result = parse();
    this.depth--;
    return result;
  }

  /** Parses what follows `opening` and takes the bracket that closes it. */
  bracketed<Result>(opening: Token, parse: () => Result): Result {
    const result = this.nested(opening, parse);
    const closing = { '(': ')', '[': ']', '{': '}' }[opening.text];
    const { next } = this;
    if (!next.text) throw new EquationError(opening, `this "${opening.text}" is never closed`, `Add "${closing}"`);
    if (next.text !== closing) {
      throw new EquationError(next, `expected "${closing}", not "${next.text}"`, `Close the "${opening.text}" first`);
    }
    this.position = next.to;
    return result;
  }
}
