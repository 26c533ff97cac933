// Wireshark's comparisons: `ip.addr == 192.0.2.0/24`, `frame.len > 1000`, `tcp.port in {80, 8000..8080}`.
import { EquationError } from '../error.ts';
import { all, any, type Condition, LARGEST_NUMBER, not } from '../formula.ts';
import { addressAt, type MaskedAddress } from '../headers.ts';
import { boundsOf, COMPARISON, type Comparison, parseComparison } from './comparison.ts';
import { type FieldSpec, isPresent, lowestBitOf, numberBetween, someOccurrence } from './fields.ts';
import { type Scanner, type Token, VALUE } from './scanner.ts';
import { networkOf, parseIp, parseMac, parseNumber } from './values.ts';

const EXAMPLES = { number: '1', flag: '1', mac: '00:00:5e:00:53:01', ipv4: '192.0.2.0/24', ipv6: '2001:db8::/32' };
const TRUTH = new Map(Object.entries({ false: 0, true: 1 }));

class FieldTestParser {
  private readonly example: string;

  constructor(
    private readonly scanner: Scanner,
    private readonly name: Token,
    private readonly spec: FieldSpec,
  ) {
    this.example = `${name.text} == ${EXAMPLES[spec.type]}`;
  }

  parse(): Condition {
    const { scanner, spec } = this;
    const membership = scanner.take(/(not\s+)?in\b/iy);
    if (membership) return membership.text.length > 2 ? this.noOccurrence(this.set()) : this.set();
    if (!scanner.peek(COMPARISON)) {
      if (spec.type === 'flag') throw EquationError.suggesting(this.name, 'a flag needs a value', this.example);
      if (!scanner.peek(/$|\)|&&|\|\||(and|or)\b/iy)) parseComparison(scanner, this.example);
      return isPresent(spec);
    }
    const comparison = parseComparison(scanner, this.example);
    const test = this.compare(comparison, this.value());
    return comparison === '!=' ? this.noOccurrence(test) : test;
  }

  private noOccurrence(test: Condition): Condition {
    return all(isPresent(this.spec), not(test));
  }

  private value(): Token {
    return this.scanner.expect(VALUE, 'a value', `Write it as in ${this.example}`);
  }

  private get isAddress(): boolean {
    return this.spec.type !== 'number' && this.spec.type !== 'flag';
  }

  private set(): Condition {
    const { scanner } = this;
    const opening = scanner.expect(/\{/y, '"{"', 'Put the values in braces, as in tcp.port in {80, 443}');
    return scanner.bracketed(opening, () => {
      const members = [this.member()];
      while (scanner.take(/,/y) ?? scanner.peek(VALUE)) members.push(this.member());
      return any(...members);
    });
  }

  private member(): Condition {
    const token = this.value();
    const ends = token.text.split('..');
    if (ends.length !== 2 || this.isAddress) return this.compare('==', token);
    const [low, high] = ends.map((text) => this.number({ ...token, text }));
    return this.between(low, high);
  }

  private compare(comparison: Comparison, token: Token): Condition {
    if (!this.isAddress) return this.between(...boundsOf(comparison, this.number(token)));
    if (comparison !== '==' && comparison !== '!=') {
      const fix = `Use == with a prefix length or one address, as in ${this.example}`;
      throw new EquationError(
        this.scanner.since(this.name.from),
        `addresses can't be compared with ${comparison}`,
        fix,
      );
    }
    const address = this.address(token);
    return someOccurrence(this.spec, ({ base, offset }) => addressAt(base, offset, address));
  }

  private between(low: number, high: number): Condition {
    const { spec } = this;
    return spec.between?.(low, high) ?? someOccurrence(spec, (field) => numberBetween(spec, field, low, high));
  }

  private number(token: Token): number {
    const { type, places, unit = 1 } = this.spec;
    const what = `a value of ${this.name.text}`;
    if (type === 'flag') return parseNumber(token, what, 1, TRUTH);
    const field = places.at(0)?.fields[0];
    return parseNumber(token, what, field ? (field.mask / lowestBitOf(field)) * unit : LARGEST_NUMBER);
  }

  private address(token: Token): MaskedAddress {
    if (this.spec.type === 'mac') return parseMac(token);
    const address = networkOf(parseIp(token));
    const isIpv6 = address.data.length === 16;
    if (isIpv6 === (this.spec.type === 'ipv6')) return address;
    const problem = `${this.name.text} holds no ${isIpv6 ? 'IPv6' : 'IPv4'} address`;
    const twin = /^ip(v6)?\./i.test(this.name.text) && this.name.text.replace(/^\w+/, isIpv6 ? 'ipv6' : 'ip');
    if (twin) throw EquationError.suggesting(this.name, problem, twin);
    throw new EquationError(token, problem, `Write it as in ${this.example}`);
  }
}

export const parseFieldTest = (scanner: Scanner, name: Token, spec: FieldSpec): Condition =>
  new FieldTestParser(scanner, name, spec).parse();
