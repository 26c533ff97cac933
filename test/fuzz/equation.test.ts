import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseEquation } from '../../core/equation/equation.ts';
import { compileEquation } from '../../core/equation/filter.ts';
import { EquationError, NotExpressibleError } from '../../core/equation/error.ts';
import { MAX_EQUATION_LENGTH, MAX_ROWS_PER_EQUATION } from '../../core/equation/limits.ts';
import { compileRows } from '../../core/equation/rows/compile.ts';
import { accepted, anyEquation, anyFrame, directory } from '../support/equations.ts';
import { packets } from '../support/frames.ts';
import { FUZZ_SCALE } from '../support/tools.ts';

const TRAFFIC = packets(fc.sample(anyFrame, { seed: 1, numRuns: 20 }));
const SPLINTERS = [
  ...'()[]{}:&|!=<>+-*/%^,.\\" \n\0é😀',
  ...['not ', ' and ', ' or ', ' in ', '..', '::', '0x', '4294967296', '-1', 'len', 'tcp[', 'mask ', 'src ', 'vlan '],
  ...['constructor', '__proto__', 'protocol.1', 'any.', '/0', '/129', '>>32', '%0'],
];

const edit = fc.record({ at: fc.nat(), remove: fc.nat(4), insert: fc.constantFrom('', ...SPLINTERS) });
const mutated = fc.tuple(anyEquation, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([text, edits]) =>
  edits.reduce((before, { at, remove, insert }) => {
    const position = at % (before.length + 1);
    return before.slice(0, position) + insert + before.slice(position + remove);
  }, text),
);

function outcomeOf(text: string): 'rows' | 'refused' | 'mistake' {
  try {
    accepted(compileEquation(text, directory), TRAFFIC);
    expect(compileRows(parseEquation(text, directory), directory).rows.length).toBeLessThanOrEqual(
      MAX_ROWS_PER_EQUATION,
    );
    return 'rows';
  } catch (error) {
    if (error instanceof NotExpressibleError) return 'refused';
    if (!(error instanceof EquationError)) throw error;
    expect(error.from >= 0 && error.from <= error.to && error.to <= text.length, error.message).toBe(true);
    return 'mistake';
  }
}

it('answers any damaged equation with rows, a refusal or a mistake that lies in the text', () => {
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(mutated, (text) => void outcomes.add(outcomeOf(text))),
    { seed: 8, numRuns: 1000 * FUZZ_SCALE },
  );
  expect(outcomes.size).toBe(3);
});

it.each([
  ['(', '', 'mistake'],
  ['not ', 'tcp', 'mistake'],
  ['ip[', '0', 'mistake'],
  ['len+', '1>1', 'refused'],
  ['ip or ip&&', 'ip', 'rows'],
  ['not port 1&&', 'host 10.0.0.1', 'rows'],
  ['vlan&&', 'ip', 'refused'],
  ['dns or ', 'ip', 'rows'],
  ['x', '', 'mistake'],
])('copes with %j repeated up to the limit', (piece, end, outcome) => {
  expect(outcomeOf(piece.repeat((MAX_EQUATION_LENGTH - end.length) / piece.length) + end)).toBe(outcome);
});

const series = (count: number, piece: (i: number) => string, between = ' and '): string =>
  Array.from({ length: count }, (_, i) => piece(i)).join(between);

it.each([
  ['alternatives that multiply', series(100, (i) => `(ip[${2 * i}]=1 or ip[${2 * i + 1}]=2)`)],
  ['inequalities that multiply', series(250, (i) => `ip[${i}]!=1`)],
  ['many long rows', `${series(160, (i) => `ip[${20 + 4 * i}:4]=1`, '&&')} and ip.id in {${series(500, String, ' ')}}`],
])('gives up on %s', (_, text) => {
  expect(outcomeOf(text)).toBe('refused');
});
