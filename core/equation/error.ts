import { UserError } from '../base/errors.ts';

/** Characters `from` up to `to` of an equation. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** What is wrong or doubtful at a place, and what to write. `replacement` mends it when put in place of the span. */
export interface Remark extends Span {
  readonly problem: string;
  readonly fix: string;
  readonly replacement?: string;
}

/** A mistake in an equation: where it is, what is wrong, and what to write. */
export class EquationError extends UserError implements Remark {
  override name = 'EquationError';
  readonly from: number;
  readonly to: number;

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
    super(`This equation has no exact filter rows: ${reason}.`);
  }
}
