import { UserError } from '../base/errors.ts';

/** Characters `from` up to `to` of an equation. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** A mistake in an equation: where it is, what is wrong, and what to write. */
export class EquationError extends UserError {
  override name = 'EquationError';
  readonly from: number;
  readonly to: number;

  /** `replacement`, where there is one, mends the equation when it is put in place of the span. */
  constructor(
    span: Span,
    readonly problem: string,
    readonly fix: string,
    readonly replacement?: string,
  ) {
    super(`column ${span.from + 1}: ${problem}. ${fix}.`);
    this.from = span.from;
    this.to = span.to;
  }

  static suggesting(span: Span, problem: string, replacement: string): EquationError {
    return new EquationError(span, problem, `Write "${replacement}"`, replacement);
  }
}

/** The equation is sound, but filterTable has no way to say it. */
export class NotExpressibleError extends UserError {
  override name = 'NotExpressibleError';

  constructor(readonly reason: string) {
    super(`This equation can't become a channel: ${reason}. It still works for browsing and extracting packets.`);
  }
}
