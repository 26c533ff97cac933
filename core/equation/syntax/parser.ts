import type { Directory } from '../../decode/directory/directory.ts';
import { EtherType } from '../../decode/frame.ts';
import { EquationError } from '../error.ts';
import {
  all,
  ALWAYS,
  any,
  type Condition,
  equals,
  LARGEST_NUMBER,
  lengthBetween,
  networkIs,
  not,
  protocolIn,
} from '../formula.ts';
import { behindTags, onEthernet, tagField } from '../headers.ts';
import { MAX_EQUATION_LENGTH } from '../limits.ts';
import { protocolNames, protocolsNamed } from '../protocols.ts';
import { parseByteTest, startsByteTest } from './byte-tests.ts';
import { parseFieldTest } from './field-tests.ts';
import { FIELDS } from './fields.ts';
import { SERVICES } from './names.ts';
import { parseQualifiedValue, parseQualifiers, PRIMITIVE_WORDS, type Qualifiers } from './primitives.ts';
import { Scanner, type Token, VALUE, WORD } from './scanner.ts';
import { closestName, ipIn, macIn, parseNumber } from './values.ts';

export const KEYWORDS = [...PRIMITIVE_WORDS, 'vlan', 'less', 'greater', 'len', 'and', 'or', 'not'];

const CONNECTIVE = /&&|\|\||(and|or)(?![\w.-])/iy;
const NOT = /!(?!=)|not(?![\w.-])/iy;
const ALIASES = new Map(Object.entries({ ipv6: networkIs(EtherType.ipv6), eth: onEthernet(ALWAYS), frame: ALWAYS }));

export interface Parsed {
  readonly condition: Condition;
  /** A byte test reads past the fixed part of its header, where even a whole frame may have ended. */
  readonly readsPayload: boolean;
  /** An `and` that follows an `or` without brackets, which Wireshark would group the other way. */
  readonly ambiguousAnd?: Token;
}

class Parser {
  /** Those of the last primitive, which a bare value inherits. */
  private inherited: { qualifiers: Qualifiers; byName: boolean } | undefined;
  /** How many `vlan` words the present chain of `and` has had: each looks at the next tag. */
  private tagsSeen = 0;
  private readsPayload = false;
  private ambiguousAnd: Token | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly directory: Directory,
  ) {}

  parse(): Parsed {
    const condition = this.scanner.next.text ? this.chain() : ALWAYS;
    const { next } = this.scanner;
    if (next.text) throw new EquationError(next, 'this ")" closes nothing', 'Remove it', '');
    return { condition, readsPayload: this.readsPayload, ambiguousAnd: this.ambiguousAnd };
  }

  /** As in tcpdump, `and` and `or` bind alike, from left to right. */
  private chain(): Condition {
    const tagsBefore = this.tagsSeen;
    let afterOr = false;
    let left = this.term();
    for (let connective; (connective = this.scanner.take(CONNECTIVE));) {
      const isOr = /^[o|]/i.test(connective.text);
      if (isOr) this.tagsSeen = tagsBefore;
      else if (afterOr) this.ambiguousAnd ??= connective;
      afterOr ||= isOr;
      left = (isOr ? any : all)(left, this.term());
    }
    if (afterOr) this.tagsSeen = tagsBefore;
    if (!this.scanner.peek(/\)|$/y)) throw this.missingConnective();
    return left;
  }

  private missingConnective(): EquationError {
    const { next } = this.scanner;
    const problem = `expected "and" or "or", not "${next.text}"`;
    const word = next.text.toLowerCase();
    if (word === '&' || word === '|') return EquationError.suggesting(next, problem, word + word);
    if (word === ',') return EquationError.suggesting(next, problem, ' or ');
    if (word === 'contains' || word === 'matches') {
      return new EquationError(next, `equations have no "${word}"`, 'Test octets, as in tcp[20:4] == 0x47455420');
    }
    if (!/^[\w(!]/.test(word) || this.scanner.peek(/!=/y)) {
      return new EquationError(next, problem, 'Only fields such as ip.ttl and octets such as ip[8] can be compared');
    }
    const meant = this.knownNames().includes(word) ? undefined : closestName(word, KEYWORDS);
    return EquationError.suggesting(next, problem, meant ?? `and ${next.text}`);
  }

  private term(): Condition {
    const { scanner } = this;
    const negation = scanner.take(NOT);
    if (negation) {
      const { tagsSeen } = this;
      const negated = not(scanner.nested(negation, () => this.term()));
      this.tagsSeen = tagsSeen;
      return negated;
    }
    if (startsByteTest(scanner)) {
      const { test, readsPayload } = parseByteTest(scanner, this.directory);
      this.readsPayload ||= readsPayload;
      this.inherited = undefined;
      return test;
    }
    const opening = scanner.take(/\(/y);
    return opening ? scanner.bracketed(opening, () => this.chain()) : this.primitive();
  }

  private primitive(): Condition {
    const { scanner, inherited } = this;
    const token = scanner.peek(VALUE);
    if (!token || scanner.peek(CONNECTIVE)) {
      const { next } = scanner;
      const problem = next.text ? `expected a condition, not "${next.text}"` : 'a condition is missing';
      throw new EquationError(next, problem, 'Write one such as tcp, port 443 or host 192.0.2.1');
    }
    const word = token.text.toLowerCase();
    if (inherited?.byName && SERVICES.has(word)) return this.qualified(inherited.qualifiers);
    this.inherited = undefined;
    if (PRIMITIVE_WORDS.includes(word)) {
      const parsed = parseQualifiers(scanner);
      return 'kind' in parsed ? this.qualified(parsed) : parsed;
    }
    const named = this.named();
    if (named) return named;
    if (inherited && (/^[\d\\]|:/.test(word) || macIn(word))) return this.qualified(inherited.qualifiers);
    throw this.unknown(token);
  }

  /** One value, or several in brackets: `host (192.0.2.1 or 192.0.2.2)`. */
  private qualified(qualifiers: Qualifiers): Condition {
    const { scanner } = this;
    this.inherited = { qualifiers, byName: qualifiers.kind === 'port' && !scanner.peek(/[(\s]*\d/y) };
    return (scanner.peek(/\(/y) ?? scanner.peek(NOT))
      ? this.term()
      : parseQualifiedValue(scanner, this.directory, qualifiers);
  }

  private named(): Condition | undefined {
    const { scanner } = this;
    const token = scanner.peek(WORD);
    if (!token || scanner.text[token.to] === ':') return undefined;
    const word = token.text.toLowerCase();
    const [field, protocols] = [FIELDS.get(word), protocolsNamed(this.directory, word)];
    if (!field && !ALIASES.has(word) && !/^(vlan|less|greater)$/.test(word) && protocols.length === 0) return undefined;
    scanner.position = token.to;
    if (field) return parseFieldTest(scanner, token, field);
    if (word === 'vlan') return this.vlan();
    if (word !== 'less' && word !== 'greater') return ALIASES.get(word) ?? protocolIn(protocols);
    const length = parseNumber(scanner.expect(VALUE, 'a length', `Write it as in ${word} 100`), 'a length');
    return word === 'less' ? lengthBetween(0, length) : lengthBetween(length, LARGEST_NUMBER);
  }

  private vlan(): Condition {
    const depth = Math.min(this.tagsSeen++, 7);
    const id = this.scanner.take(/\d\w*/y);
    return behindTags(depth + 1, id ? equals(tagField(depth, 0x0fff), parseNumber(id, 'a VLAN', 4095)) : ALWAYS);
  }

  private knownNames(): string[] {
    return [...KEYWORDS, ...ALIASES.keys(), ...FIELDS.keys(), ...protocolNames(this.directory)];
  }

  private unknown(token: Token): EquationError {
    const { text } = token;
    const qualifier = macIn(text) ? 'ether host' : ipIn(text) ? (text.includes('/') ? 'net' : 'host') : undefined;
    if (qualifier) return EquationError.suggesting(token, 'an address needs a word before it', `${qualifier} ${text}`);
    if (/^\d+$/.test(text)) return EquationError.suggesting(token, 'a number needs a word before it', `port ${text}`);
    const word = text.toLowerCase();
    const names = this.knownNames();
    const problem = `"${text}" is not a known word, field or protocol`;
    const protocol = word.split('.')[0];
    const meant = closestName(word, names);
    if (meant) return EquationError.suggesting(token, problem, meant);
    if (names.includes(protocol)) return new EquationError(token, problem, `Write "${protocol}" for all its packets`);
    return new EquationError(token, problem, 'Write a condition such as dns, port 443 or ip.addr == 192.0.2.1');
  }
}

/** Blank text holds of every frame. */
export function parse(text: string, directory: Directory): Parsed {
  if (text.length > MAX_EQUATION_LENGTH) {
    const span = { from: MAX_EQUATION_LENGTH, to: text.length };
    throw new EquationError(span, `an equation has at most ${MAX_EQUATION_LENGTH} characters`, 'Shorten it');
  }
  return new Parser(new Scanner(text), directory).parse();
}
