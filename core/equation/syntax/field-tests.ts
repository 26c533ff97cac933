// Wireshark's tests: `ip.addr == 192.0.2.0/24`, `tcp.port in {80, 8000..8080}`, `lower(http.host) contains "shop"`.
import { compilePattern, isPatternError } from '../../base/text/patterns.ts';
import type { Directory } from '../../decode/directory/directory.ts';
import type { FieldSpec, FieldType } from '../../decode/fields/catalogue.ts';
import { HEADER_FIELDS } from '../header-fields.ts';
import { EquationError } from '../error.ts';
import {
  type Constant,
  type FieldTest,
  type FunctionName,
  isNumeric,
  type Operand,
  type Range,
  type Relation,
} from '../expression.ts';
import { protocolsNamed } from '../protocols.ts';
import { builtInLayer } from './byte-tests.ts';
import { COMPARISON, parseComparison } from './comparison.ts';
import { fieldNamed } from './field-names.ts';
import { EXAMPLES, octetsOfText, parseLiteral, takeLiteral } from './literals.ts';
import { type Scanner, type Token, WORD } from './scanner.ts';

const FUNCTION = /(len|lower|upper|count|string|abs|min|max)(?=\s*\()/iy;
const QUANTIFIER = /(any|all)(?=\s+[a-z])/iy;
/** Each also says whether it is meant of every value. */
const QUANTIFIED = /===|!==|~=|(any|all)_(eq|ne)\b/iy;
const LOOSEST_FIRST = [/&(?!&)|bitwise_and\b/iy, /[+-]/y, /[*/%]/y];
const END = /$|\)|&&|\|\||\^\^|(and|x?or)\b/iy;
const SEARCH = /(contains|matches)\b|~/iy;
const RELATION = /\s*(contains\b|matches\b|~|[=!<>]=|[=<>]|(not\s+)?in\b|(eq|ne|[lg][te])\b)/iy;
/** Where brackets after a protocol can only be Wireshark's slice, and not tcpdump's byte test. */
const SLICE =
  /\s*\[(\s*(-\d|:|\d+\s*:\s*(\]|(?![124]\s*\])\d+\s*[\],]))|(0x[\da-f]+|[\d\s:-])+,|(0x[\da-f]+|[\d\s:-])+\]\s*(contains|matches|in\b|([=!]=|eq|ne)\s*(r?"|[\da-f]{1,2}[:-][\da-f]{2}\b|(\d[a-f]|[a-f][\da-f])\b)))/iy;
const LARGEST_PROGRAM = 20_000;

function follows(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

/** Whether a test of fields comes next. A name that the directory has too is a field only where it is compared. */
export function startsFieldTest(scanner: Scanner, directory: Directory): boolean {
  const { text } = scanner;
  const opening = scanner.peek(/([({]\s*)*((any|all)\s+)?/iy);
  const start = opening?.to ?? 0;
  const word = scanner.ahead(start, () => scanner.peek(WORD));
  if (!word) return false;
  if (opening?.text.startsWith('(')) {
    const closing = scanner.closingOf(opening.from);
    if (!follows(RELATION, text, closing) && !follows(/\s*(&(?!&)|[-+*/%])/y, text, closing)) return false;
  }
  if (follows(FUNCTION, text, word.from)) return true;
  const spec = fieldNamed(word.text);
  if (!spec) return false;
  if (spec.type === 'protocol') {
    const hasByteTests = builtInLayer(word.text.toLowerCase()) ?? protocolsNamed(directory, word.text).length > 0;
    return (
      follows(/\s*(contains\b|matches\b|~)/iy, text, word.to) || follows(hasByteTests ? SLICE : /\s*\[/y, text, word.to)
    );
  }
  return (
    HEADER_FIELDS.has(spec) || follows(RELATION, text, word.to) || protocolsNamed(directory, word.text).length === 0
  );
}

const specOf = (operand: Operand): FieldSpec | undefined => (operand.kind === 'field' ? operand.spec : undefined);

function parseRange({ text, ...span }: Token): Range {
  const [, first, separator, second] =
    /^(-?(?:0x[\da-f]+|\d+))?([:-])?(-?(?:0x[\da-f]+|\d+))?$/i.exec(text.replace(/\s/g, '')) ?? [];
  const from = Number(first ?? 0);
  const length = !separator
    ? 1
    : second === undefined
      ? Infinity
      : separator === ':'
        ? Number(second)
        : Number(second) + 1 - from;
  if ((first ?? second) !== undefined && length > 0)
    return [from, from < 0 && from + length === 0 ? Infinity : from + length];
  throw new EquationError(span, `"${text}" is not a range of octets`, 'Write a start and a length, as in [0:3]');
}

class FieldTestParser {
  /** The first field, which errors name. */
  private name: Token;

  constructor(
    private readonly scanner: Scanner,
    name = scanner.next.text,
  ) {
    this.name = { ...scanner.next, text: name };
  }

  parse(): FieldTest {
    const { scanner } = this;
    const quantifier = scanner.take(QUANTIFIER)?.text.toLowerCase();
    const left = this.operand();
    const quantified = scanner.take(QUANTIFIED)?.text.toLowerCase();
    const relation: Relation = quantified
      ? { kind: 'compare', comparison: /===|eq/.test(quantified) ? '==' : '!=', right: this.value(left) }
      : this.relation(left);
    const isNegated =
      relation.kind === 'in' ? relation.isNegated : relation.kind === 'compare' && relation.comparison === '!=';
    return {
      left,
      relation,
      ofEvery: quantifier ? quantifier === 'all' : quantified ? /===|all/.test(quantified) : isNegated,
    };
  }

  private exampleFor({ type }: Operand): string {
    return `${this.name.text} == ${EXAMPLES[type]}`;
  }

  relation(left: Operand): Relation {
    const { scanner } = this;
    const membership = scanner.take(/(not\s+)?in\b/iy);
    if (membership) return { kind: 'in', members: this.set(left), isNegated: membership.text.length > 2 };
    const search = scanner.take(SEARCH);
    if (search) {
      this.needOctets(left, search);
      if (/^c/i.test(search.text))
        return { kind: 'contains', right: this.value(left, left.type === 'text' ? 'text' : 'bytes') };
      return this.pattern(takeLiteral(scanner, `${this.name.text} matches "^www"`));
    }
    if (!scanner.peek(COMPARISON) && scanner.peek(END)) return { kind: 'present' };
    return { kind: 'compare', comparison: parseComparison(scanner, this.exampleFor(left)), right: this.value(left) };
  }

  private needOctets({ type }: Operand, use: Token): void {
    if (!isNumeric(type) && type !== 'marker') return;
    const fix = type === 'marker' ? 'Write it alone' : `Compare it, as in ${this.name.text} == ${EXAMPLES[type]}`;
    throw new EquationError(use, `"${use.text}" needs text or octets, which ${this.name.text} is not`, fix);
  }

  /** As in Wireshark, case is ignored unless the pattern starts with `(?-i)`. */
  private pattern(token: Token): Relation {
    const octets = octetsOfText(token);
    try {
      const pattern = compilePattern(octets.toString('latin1'));
      if (pattern.programSize() <= LARGEST_PROGRAM) return { kind: 'matches', pattern, text: octets.toString() };
    } catch (error) {
      if (!isPatternError(error)) throw error;
      const fix = /\(\?<?[=!]|\\[1-9]/.test(octets.toString())
        ? 'Patterns have no look-around or back-references; use "and not" with a second test'
        : 'Put a backslash before a character that stands for itself';
      throw new EquationError(
        token,
        `this is not a pattern: ${error.message.replace(/^error parsing regexp: /, '')}`,
        fix,
      );
    }
    throw new EquationError(token, 'this pattern is too large', 'Repeat less');
  }

  private set(left: Operand): (readonly [Constant, Constant])[] {
    const { scanner } = this;
    const opening = scanner.expect(/\{/y, '"{"', 'Put the values in braces, as in tcp.port in {80, 443}');
    const member = (): readonly [Constant, Constant] => {
      const low = this.constant(left);
      return [low, scanner.take(/\.\./y) ? this.constant(left) : low];
    };
    return scanner.bracketed(opening, () => {
      const members = [member()];
      while (scanner.take(/,/y) ?? scanner.peek(/[\w"':-]/y)) members.push(member());
      return members;
    });
  }

  private constant(like: Operand, type = like.type): Constant {
    if (type === 'marker')
      throw new EquationError(
        this.scanner.since(this.name.from),
        `${this.name.text} has no value`,
        'Write it alone, or after "not"',
        this.name.text,
      );
    return parseLiteral(takeLiteral(this.scanner, this.exampleFor(like)), type, specOf(like), this.name);
  }

  /** A constant, or other fields, to go with `like`. */
  private value(like: Operand, type = like.type, level = 0): Operand {
    const { scanner } = this;
    const word = scanner.peek(WORD);
    const isField =
      scanner.peek(FUNCTION) ?? scanner.peek(/[({]/y) ?? (word?.text.includes('.') && fieldNamed(word.text));
    if (!isField) return this.constant(like, type);
    const { from } = scanner.next;
    const operand = this.operand(level);
    if (isNumeric(operand.type) === isNumeric(type) && operand.type !== 'marker') return operand;
    throw new EquationError(
      scanner.since(from),
      `this is of another type than ${this.name.text}`,
      `Write it as in ${this.exampleFor(like)}`,
    );
  }

  private operand(level = 0): Operand {
    if (level === LOOSEST_FIRST.length) return this.sliced(this.atom());
    let of = this.operand(level + 1);
    for (let symbol; (symbol = this.scanner.take(LOOSEST_FIRST[level]));) {
      if (of.type === 'marker' || (level > 0 && !isNumeric(of.type))) {
        throw new EquationError(symbol, `${this.name.text} is not a number`, 'Leave out the arithmetic');
      }
      const type: FieldType = of.type === 'flag' ? 'number' : of.type;
      const like =
        level > 0 ? { kind: 'constant' as const, type: type === 'time' ? ('duration' as const) : type, value: 0 } : of;
      of = {
        kind: 'arithmetic',
        type,
        of,
        symbol: level === 0 ? '&' : symbol.text,
        right: this.value(like, like.type, level + 1),
      };
    }
    return of;
  }

  private atom(): Operand {
    const { scanner } = this;
    const opening = scanner.take(/[({]/y);
    if (opening) return scanner.bracketed(opening, () => this.operand());
    const call = scanner.take(FUNCTION);
    if (!call) return this.field(scanner.expect(WORD, 'a field', 'Write one such as ip.ttl'));
    const name = call.text.toLowerCase() as FunctionName;
    return scanner.bracketed(scanner.expect(/\(/y, '"("', 'Add it'), () => {
      const of = this.operand();
      if (name === 'abs' || name === 'min' || name === 'max') return this.ofNumbers(name, of, call);
      if (name === 'lower' || name === 'upper') this.needOctets(of, call);
      return { kind: 'call', name, of, type: name === 'len' || name === 'count' ? 'number' : 'text' };
    });
  }

  /** `min` and `max` take any number of arguments. */
  private ofNumbers(name: FunctionName, first: Operand, call: Token): Operand {
    const { type } = first;
    if (!isNumeric(type))
      throw new EquationError(call, `${name} needs a number, which ${this.name.text} is not`, 'Leave it out');
    const called = (of: Operand): Operand => ({ kind: 'call', name, of, type });
    let of = called(first);
    while (name !== 'abs' && this.scanner.take(/,/y))
      of = { kind: 'arithmetic', type, of, symbol: name, right: called(this.value(first)) };
    return of;
  }

  private field(token: Token): Operand {
    const spec = fieldNamed(token.text);
    if (!spec) throw new EquationError(token, `"${token.text}" is not a field`, 'Write one such as ip.ttl');
    if (!fieldNamed(this.name.text) || /^(len|count)$/i.test(this.name.text)) this.name = token;
    const layer = this.scanner.take(/#-?[1-9]\d*/y);
    return { kind: 'field', type: spec.type, spec, layer: layer && Number(layer.text.slice(1)) };
  }

  private sliced(of: Operand): Operand {
    const { scanner } = this;
    const opening = scanner.take(/\[/y);
    if (!opening) return of;
    this.needOctets(of, opening);
    const range = (): Range =>
      parseRange(scanner.expect(/[\w:-][\w\s:-]*/y, 'a range of octets', 'Write it as in [0:3]'));
    const ranges = scanner.bracketed(opening, () => {
      const all = [range()];
      while (scanner.take(/,/y)) all.push(range());
      return all;
    });
    return { kind: 'slice', type: 'bytes', of, ranges };
  }
}

export const parseFieldTest = (scanner: Scanner): FieldTest => new FieldTestParser(scanner).parse();

/** `contains` or `matches` after the name of a protocol that has no tree: tests of what TCP and UDP carry. */
export function parsePayloadSearch(scanner: Scanner): FieldTest[] {
  if (!scanner.peek(SEARCH)) return [];
  const tests = ['tcp.payload', 'udp.payload'].flatMap((name) => fieldNamed(name) ?? []).map(presenceOf);
  const relation = new FieldTestParser(scanner, 'frame').relation(tests[0].left);
  return tests.map((test) => ({ ...test, relation }));
}

/** The value that follows one of tcpdump's words for a field. */
export function parseEquality(scanner: Scanner, word: Token, spec: FieldSpec): FieldTest {
  const right = parseLiteral(takeLiteral(scanner, `${word.text} ${EXAMPLES[spec.type]}`), spec.type, spec, word);
  return { ...presenceOf(spec), relation: { kind: 'compare', comparison: '==', right } };
}

export const presenceOf = (spec: FieldSpec): FieldTest => ({
  left: { kind: 'field', type: spec.type, spec },
  relation: { kind: 'present' },
  ofEvery: false,
});
