import type { Directory } from '../decode/directory/directory.ts';
import type { Remark } from './error.ts';
import { conditionOf, type Expression } from './expression.ts';
import { computed, type Condition, type Formula } from './formula.ts';
import { parse } from './syntax/parser.ts';

/** The shape of a channel: a formula, and whether the frames that fail it are the ones accepted. */
export interface Shape {
  readonly formula: Formula;
  readonly acceptFailed: boolean;
  /** It leaves frames out by octets that a whole frame may lack. No channel can, since short frames fail every row. */
  readonly excludesByPayload: boolean;
}

/** Its shape is that of its meaning for the outermost headers. */
export interface Equation extends Shape {
  readonly expression: Expression;
  readonly readsPayload: boolean;
  /** Where it may not mean what was meant. */
  readonly warnings: readonly Remark[];
}

// What the alternatives of a formula ask for, weakest first; a conjunction asks for the strongest of its parts.
const OCTETS_ONLY = 1;
const AN_ABSENCE = 2;
const A_PROTOCOL = 4;

function demandsOf(formula: Formula): number {
  switch (formula.kind) {
    case 'or':
      return formula.parts.reduce((demands, part) => demands | demandsOf(part), 0);
    case 'and': {
      const parts = formula.parts.map(demandsOf);
      const floor = parts.reduce((strongest, part) => Math.max(strongest, part & -part), OCTETS_ONLY);
      return parts.reduce((demands, part) => demands | part, floor) & -floor;
    }
    case 'network':
    case 'protocol':
      return formula.negated ? AN_ABSENCE : A_PROTOCOL;
    case 'length':
      return formula.negated ? AN_ABSENCE : OCTETS_ONLY;
    default:
      return OCTETS_ONLY;
  }
}

export function shapeOf(condition: Condition, readsPayload: boolean): Shape {
  // A row can ask for a protocol but not for its absence, so `not port 22` lists what to leave out.
  const excludes = (demandsOf(condition.holds) & AN_ABSENCE) !== 0;
  const acceptFailed = excludes && !readsPayload;
  const formula = acceptFailed ? condition.fails : condition.holds;
  return { formula, acceptFailed, excludesByPayload: excludes && readsPayload };
}

/** Stands for what the outer headers can't tell. No row can be made of it. */
const BEYOND_HEADERS = computed(() => false);

/** Throws `EquationError`. Blank text matches every frame. */
export function parseEquation(text: string, directory: Directory): Equation {
  const parsed = parse(text, directory);
  return {
    ...parsed,
    ...shapeOf(
      conditionOf(parsed.expression, ({ outer }) => outer ?? BEYOND_HEADERS),
      parsed.readsPayload,
    ),
  };
}
