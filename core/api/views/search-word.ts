import { formatAddress, longestZeroRun } from '../../base/text/addresses.ts';

/** What numbers and addresses are written with. A digit's place is its value. */
const SYMBOLS = '0123456789abcdef.:';
const DOT = SYMBOLS.indexOf('.');
const COLON = SYMBOLS.indexOf(':');
const START = 0;

/** The automaton of Knuth, Morris and Pratt. A state is how much of the word has been seen, and the last one is final. */
function stepsFor(word: string): Uint16Array {
  const { length } = SYMBOLS;
  const steps = new Uint16Array((word.length + 1) * length).fill(word.length, word.length * length);
  for (let state = START, fallback = START; state < word.length; state++) {
    steps.copyWithin(state * length, fallback * length, (fallback + 1) * length);
    const symbol = SYMBOLS.indexOf(word[state]);
    if (symbol < 0) break;
    fallback = steps[fallback * length + symbol];
    steps[state * length + symbol] = state + 1;
  }
  return steps;
}

/**
 * One word of a search, in lower case. It tells whether it would be in the text of a number or an address without making
 * that text, which is most of the cost of searching a long list.
 */
export class SearchWord {
  readonly fitsNumber: boolean;
  readonly fitsDotted: boolean;
  readonly fitsAddress: boolean;
  private readonly fitsHex: boolean;
  private readonly found: number;
  private readonly steps: Uint16Array;
  /** By state and octet, the state after the octet's decimal digits. */
  private readonly octetSteps: Uint16Array;
  private readonly groups = new Uint16Array(8);

  constructor(private readonly word: string) {
    this.fitsNumber = /^-?\d*$/.test(word);
    this.fitsDotted = /^[\d.]+$/.test(word);
    this.fitsHex = /^[\da-f:]+$/.test(word);
    this.fitsAddress = /^[\da-f:.]+$/.test(word);
    this.found = word.length;
    this.steps = stepsFor(word);
    this.octetSteps = new Uint16Array((word.length + 1) << 8);
    for (let at = 0; at < this.octetSteps.length; at++) {
      const octet = at & 255;
      const before = octet < 10 ? at >> 8 : this.octetSteps[at - octet + Math.floor(octet / 10)];
      this.octetSteps[at] = this.after(before, octet % 10);
    }
  }

  inText(text: string): boolean {
    return text !== '' && text.toLowerCase().includes(this.word);
  }

  inNumber(number: number): boolean {
    if (number < 0 || !Number.isSafeInteger(number)) return this.inText(String(number));
    return this.afterDecimal(START, number) === this.found;
  }

  /** In the numbers from `from` up to `to`, none of them negative, with dots between them. */
  inDotted(numbers: ArrayLike<number>, from = 0, to = numbers.length): boolean {
    if (!this.fitsDotted || from === to) return false;
    let state = this.afterDecimal(START, numbers[from]);
    for (let at = from + 1; at < to; at++) state = this.afterDecimal(this.after(state, DOT), numbers[at]);
    return state === this.found;
  }

  /** In what `formatAddress` makes of the octets from `from` up to `to`. */
  inAddress(octets: ArrayLike<number>, from = 0, to = octets.length): boolean {
    if (to - from === 4) return this.inDotted(octets, from, to);
    if (to - from === 16) return this.fitsAddress && this.inIpv6(octets, from);
    if (!this.fitsHex) return false;
    let state = START;
    for (let at = from; at < to; at++) {
      if (at > from) state = this.after(state, COLON);
      state = this.after(this.after(state, octets[at] >> 4), octets[at] & 15);
    }
    return state === this.found;
  }

  private inIpv6(octets: ArrayLike<number>, from: number): boolean {
    const { groups } = this;
    for (let i = 0; i < 8; i++) groups[i] = (octets[from + 2 * i] << 8) | octets[from + 2 * i + 1];
    const mayEndInIpv4 = groups[0] === 0 && groups[5] === 0xffff;
    if (mayEndInIpv4) return this.inText(formatAddress(Array.from({ length: 16 }, (_, i) => octets[from + i])));
    if (!this.fitsHex) return false;
    const zeros = longestZeroRun(groups);
    let state = START;
    for (let i = 0, needsColon = false; i < 8; i++) {
      if (i === zeros.start && zeros.length >= 2) {
        state = this.after(this.after(state, COLON), COLON);
        i += zeros.length - 1;
        needsColon = false;
      } else {
        state = this.afterHex(needsColon ? this.after(state, COLON) : state, groups[i]);
        needsColon = true;
      }
    }
    return state === this.found;
  }

  private after(state: number, symbol: number): number {
    return this.steps[state * SYMBOLS.length + symbol];
  }

  private afterDecimal(state: number, number: number): number {
    if (number < 256) return this.octetSteps[(state << 8) | number];
    const tens = Math.floor(number / 10);
    return this.after(this.afterDecimal(state, tens), (number - 10 * tens) | 0);
  }

  private afterHex(state: number, number: number): number {
    return this.after(number < 16 ? state : this.afterHex(state, number >> 4), number & 15);
  }
}
