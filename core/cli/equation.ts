import { UsageError } from '../base/errors.ts';
import { printable } from '../base/text/printable.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { parseEquation } from '../equation/equation.ts';
import { EquationError, type Remark } from '../equation/error.ts';

const CONTEXT = 35;

/** The remark, then the equation around its place with carets under it. */
function pointedOut(text: string, { problem, fix, from, to }: Remark): string {
  const shown = (start: number, end: number): string => printable(text.slice(start, end).replace(/\s/g, ' '));
  const end = Math.min(to, from + CONTEXT);
  const [before, wrong] = [shown(Math.max(0, from - CONTEXT), from), shown(from, end)];
  const carets = ' '.repeat(before.length) + '^'.repeat(Math.max(1, wrong.length));
  return `${printable(`column ${from + 1}: ${problem}. ${fix}.`)}\n  ${before}${wrong}${shown(end, end + CONTEXT)}\n  ${carets}`;
}

/** Runs `use` on an equation from the command line. Its warnings go to stderr, and a mistake is one of usage. */
export function checkEquation<Result>(text: string, directory: Directory, use: () => Result): Result {
  try {
    const { warnings } = parseEquation(text, directory);
    const result = use();
    for (const warning of warnings) process.stderr.write(`remora: warning: ${pointedOut(text, warning)}\n`);
    return result;
  } catch (error) {
    throw error instanceof EquationError ? new UsageError(pointedOut(text, error)) : error;
  }
}
