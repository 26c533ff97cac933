// Rewrites a formula as alternatives, each with at most one inequality: the shape of a channel's rows.
import { formatCount } from '../../base/text/units.ts';
import { NotExpressibleError } from '../error.ts';
import { type Field, type Formula, octetsOf, type Test } from '../formula.ts';
import { MAX_ROWS_PER_EQUATION } from '../limits.ts';
import { withoutCovered } from './covering.ts';
import { type Bits, bitsOf, flipsOf, Term } from './term.ts';

/** Alternatives can multiply with every `and`, and the probe must not stall on them. */
const MAX_STEPS = 2_500_000;
const STEPS_PER_COPY = 30;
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

/**
 * The alternatives that make the narrowest group differ. Where another group has the same octets, as in `not port 22
 * and not port 53`, each also keeps the earlier bits equal. That settles most of the other group, which would
 * otherwise multiply them.
 */
function waysToDiffer(groups: Term['different']): Bits[][] {
  const [flips] = groups.map(flipsOf).sort((a, b) => a.length - b.length);
  const [{ base, offset }] = flips;
  const rivals = groups.filter((group) => group.some((bits) => bits.base === base && bits.offset === offset));
  const unflipped = rivals.length > 1 ? flips.map((bit) => ({ ...bit, value: bit.value ^ bit.mask })) : [];
  return flips.map((flip, i) => [...unflipped.slice(0, i), flip]);
}

type Demand = (term: Term) => boolean;

export class Expansion {
  private steps = 0;

  constructor(
    private readonly onEthernet: boolean,
    private readonly haste: number,
  ) {}

  conjoin(terms: Term[], formula: Formula): Term[] {
    if (terms.length === 0) return terms;
    if (!('parts' in formula)) return this.demand(terms, this.choicesOf(formula));
    if (formula.kind === 'and') return formula.parts.reduce((narrowed, part) => this.conjoin(narrowed, part), terms);
    return this.reduced(formula.parts.flatMap((part) => this.conjoin(terms, part)));
  }

  /** A row has one not-mask, so all inequalities but the widest are spelled out bit by bit. */
  withOneInequality(terms: readonly Term[]): Term[] {
    const done: Term[] = [];
    const split = (term: Term): void => {
      if (term.different.length <= 1) {
        if (done.push(term) > MAX_TERMS) throw tooManyRows();
        return;
      }
      const choices = waysToDiffer(term.different).map(
        (bits): Demand =>
          (copy) =>
            copy.requireEqual(bits),
      );
      this.demand([term], choices).forEach(split);
    };
    this.reduced(terms).forEach(split);
    return this.reduced(done);
  }

  /** Counts the work of making `copies` terms like this one. */
  spendOn(term: Term, copies: number): void {
    this.spend(copies * (STEPS_PER_COPY + 2 * term.size));
  }

  private demand(terms: readonly Term[], choices: readonly Demand[]): Term[] {
    const results: Term[] = [];
    for (const term of terms) {
      this.spendOn(term, choices.length);
      for (const choice of choices) {
        const copy = term.copy();
        if (choice(copy)) results.push(copy);
      }
    }
    return results;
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
          "filter rows compare octets at fixed offsets with constants, and can't calculate, search or remember",
        );
    }
  }

  private reduced(terms: readonly Term[]): Term[] {
    if (terms.length > MAX_TERMS) throw tooManyRows();
    return terms.length > 1 ? withoutCovered(terms, (steps) => this.spend(steps)) : [...terms];
  }

  private spend(steps: number): void {
    this.steps += steps * this.haste;
    if (this.steps > MAX_STEPS) throw tooManyRows();
  }
}
