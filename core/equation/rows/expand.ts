// Rewrites a formula as alternatives, each with at most one inequality: the shape of a channel's rows.
import { formatCount } from '../../text/units.ts';
import { NotExpressibleError } from '../error.ts';
import { type Field, type Formula, octetsOf, type Test } from '../formula.ts';
import { MAX_ROWS_PER_EQUATION } from '../limits.ts';
import { type Bits, bitsOf, flipsOf, Term } from './term.ts';

/** Alternatives can multiply with every `and`, and the probe must not stall on them. */
const MAX_STEPS = 3_000_000;
const STEPS_PER_COPY = 40;
export const MAX_TERMS = 4 * MAX_ROWS_PER_EQUATION;

export const tooManyRows = (): NotExpressibleError =>
  new NotExpressibleError(`it has too many alternatives for ${formatCount(MAX_ROWS_PER_EQUATION)} filter rows`);

/** The aligned blocks of values that make up a range, as bits of the field. */
function blocksOf({ base, offset, size, mask }: Field, low: number, high: number): Bits[][] {
  const blocks: Bits[][] = [];
  for (let start = low, length; start <= high; start += length) {
    for (length = 1; start % (2 * length) === 0 && start + 2 * length - 1 <= high;) length *= 2;
    if (start & ~mask) continue;
    blocks.push(bitsOf({ base, offset, data: octetsOf(start, size), mask: octetsOf(mask & -length, size) }));
  }
  return blocks;
}

type Demand = (term: Term) => boolean;

export class Expansion {
  private steps = 0;

  constructor(private readonly onEthernet: boolean) {}

  conjoin(terms: Term[], formula: Formula): Term[] {
    if (terms.length === 0) return terms;
    if (!('parts' in formula)) return this.demand(terms, this.choicesOf(formula));
    if (formula.kind === 'and') return formula.parts.reduce((narrowed, part) => this.conjoin(narrowed, part), terms);
    return this.withoutCovered(formula.parts.flatMap((part) => this.conjoin(terms, part)));
  }

  /** A row has one not-mask, so all inequalities but the widest are spelled out bit by bit. */
  withOneInequality(terms: Term[]): Term[] {
    const split = (term: Term): Term[] => {
      if (term.different.length <= 1) return [term];
      const [narrowest] = term.different.map(flipsOf).sort((a, b) => a.length - b.length);
      return this.demand(
        [term],
        narrowest.map(
          (bit): Demand =>
            (copy) =>
              copy.requireEqual([bit]),
        ),
      );
    };
    do terms = this.withoutCovered(terms.flatMap(split));
    while (terms.some(({ different }) => different.length > 1));
    return terms;
  }

  private demand(terms: readonly Term[], choices: readonly Demand[]): Term[] {
    this.spend(terms.length * choices.length * STEPS_PER_COPY);
    return terms.flatMap((term) =>
      choices.flatMap((choice) => {
        const copy = term.copy();
        return choice(copy) ? [copy] : [];
      }),
    );
  }

  private choicesOf(test: Test): Demand[] {
    switch (test.kind) {
      case 'ethernet':
        return [(): boolean => this.onEthernet !== test.negated];
      case 'network':
        return [(term): boolean => term.requireNetwork(test.type, test.negated)];
      case 'protocol':
        if (test.negated) return [(term): boolean => test.protocols.every((protocol) => term.forbidProtocol(protocol))];
        return test.protocols.map((protocol) => (term) => term.requireProtocol(protocol));
      case 'length':
        return [(term): boolean => term.requireLength(test.atLeast, test.negated)];
      case 'status':
        return [(term): boolean => term.requireStatus(test.bit, test.negated)];
      case 'pattern': {
        const bits = bitsOf(test.pattern);
        return [(term): boolean => (test.negated ? term.requireDifferent(bits) : term.requireEqual(bits))];
      }
      case 'range':
        return blocksOf(test.field, test.low, test.high).map((block) => (term) => term.requireEqual(block));
      case 'computed':
        throw new NotExpressibleError(
          "filter rows compare octets at fixed offsets with constants, and can't calculate",
        );
    }
  }

  private withoutCovered(terms: readonly Term[]): Term[] {
    if (terms.length > MAX_TERMS) throw tooManyRows();
    let kept: Term[] = [];
    for (const term of terms) {
      this.spend(2 * kept.length);
      if (kept.some((other) => other.covers(term))) continue;
      kept = kept.filter((other) => !term.covers(other));
      kept.push(term);
    }
    return kept;
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) throw tooManyRows();
  }
}
