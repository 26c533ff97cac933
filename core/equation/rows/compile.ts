import type { Directory } from '../../decode/directory/directory.ts';
import type { Shape } from '../equation.ts';
import { NotExpressibleError } from '../error.ts';
import { MAX_ROWS_PER_EQUATION } from '../limits.ts';
import { Expansion, MAX_TERMS, tooManyRows } from './expand.ts';
import type { ChannelRows } from './filter-row.ts';
import { placed, rowOf } from './place.ts';
import { Term } from './term.ts';

/** The rows of a channel that accepts the same frames as the equation. Throws `NotExpressibleError`, sooner with more `haste`. */
export function compileRows(equation: Shape, directory: Directory, onEthernet = true, haste = 1): ChannelRows {
  if (equation.excludesByPayload) {
    throw new NotExpressibleError(`filter rows can't tell a frame that differs from one that is too short`);
  }
  const expansion = new Expansion(onEthernet, haste);
  const alternatives: Term[] = [];
  for (const term of expansion.conjoin([new Term()], equation.formula)) {
    const copies = placed(term, directory, onEthernet);
    expansion.spendOn(term, copies.length);
    if (alternatives.push(...copies) > MAX_TERMS) throw tooManyRows();
  }
  const terms = expansion.withOneInequality(alternatives);
  if (terms.length > MAX_ROWS_PER_EQUATION) throw tooManyRows();
  return { acceptFailed: equation.acceptFailed, rows: terms.map((term) => rowOf(term, directory)) };
}
