// A capture's equation as filter rows and, where those can't say it, a test that runs behind them.
import type { Directory } from '../decode/directory/directory.ts';
import { LATE_FIELDS } from './connection-fields.ts';
import type { Equation } from './equation.ts';
import { EquationError, NotExpressibleError } from './error.ts';
import { fieldsOf, primitivesOf } from './expression.ts';
import { compileRows } from './rows/compile.ts';
import type { ChannelRows } from './rows/filter-row.ts';
import { widerRows } from './rows/wider.ts';

export interface ChannelPlan {
  readonly channel: ChannelRows;
  /** If the rows are only a wider match, why. The equation itself then decides among the frames that pass them. */
  readonly whyWider?: string;
}

/** Throws `EquationError` for what can't be known when a frame passes. */
export function planChannel(equation: Equation, directory: Directory, onEthernet = true): ChannelPlan {
  for (const primitive of primitivesOf(equation.expression)) {
    const late =
      primitive.test && fieldsOf(primitive.test).find((spec) => LATE_FIELDS.has(spec) || spec.shape.isForesight);
    if (!late) continue;
    const fix = /^(site|domain)$/.test(late.name)
      ? 'Write "host" and the name'
      : 'Keep more, and filter the packets afterwards';
    throw new EquationError(
      primitive,
      `a packet must be kept or dropped at once, and only later ones tell its "${late.name}"`,
      fix,
    );
  }
  try {
    return { channel: compileRows(equation, directory, onEthernet) };
  } catch (error) {
    if (!(error instanceof NotExpressibleError)) throw error;
    return { channel: widerRows(equation.expression, directory, onEthernet), whyWider: error.reason };
  }
}
