import type { Directory } from '../../decode/directory/directory.ts';
import { catalogue, NOWHERE } from '../../decode/fields/catalogue.ts';
import { EtherType } from '../../decode/frame.ts';
import { Tunnels } from '../../decode/tunnels/tunnels.ts';
import { PROTOCOLS } from '../../protocols/index.ts';
import { EquationError, type Remark } from '../error.ts';
import { type Expression, fieldsOf, type Primitive, type Qualifiers } from '../expression.ts';
import {
  ALWAYS,
  computed,
  type Condition,
  equals,
  LARGEST_NUMBER,
  lengthBetween,
  networkIs,
  protocolIn,
} from '../formula.ts';
import { FRAME_FIELDS, outerConditionOf } from '../header-fields.ts';
import { behindTags, onEthernet, tagField } from '../headers.ts';
import { MAX_EQUATION_LENGTH } from '../limits.ts';
import { matcherOf } from '../matcher.ts';
import { protocolNames, protocolsNamed } from '../protocols.ts';
import { parseByteTest, startsByteTest } from './byte-tests.ts';
import { fieldMeant, fieldNamed } from './field-names.ts';
import { parseEquality, parseFieldTest, parsePayloadSearch, presenceOf, startsFieldTest } from './field-tests.ts';
import { CARRIERS, LINK_WORDS, parseCarrier, parseLinkPhrase, parseLinkWord, PFLOG_WORDS } from './link-words.ts';
import { ETHER_TYPES, IP_PROTOCOLS, SERVICES } from './names.ts';
import {
  bareProtocol,
  etherTypeIs,
  isHostName,
  parseQualifiedValue,
  parseQualifiers,
  PRIMITIVE_WORDS,
} from './primitives.ts';
import { Scanner, type Token, VALUE, WORD } from './scanner.ts';
import { closestName, ipIn, macIn, parseNumber } from './values.ts';

const COMMON_WORDS = [...PRIMITIVE_WORDS, 'vlan', 'less', 'greater', 'len', 'and', 'or', 'not', 'contains', 'matches'];
export const KEYWORDS = [...COMMON_WORDS, ...LINK_WORDS];

const CONNECTIVE = /&&|\|\||\^\^|(and|x?or)(?![\w.-])/iy;
/** Each doubles the work for what stands before it. */
const MOST_XORS = 4;
const NOT = /!(?!=)|not(?![\w.-])/iy;
const ALIASES = new Map(Object.entries({ ipv6: networkIs(EtherType.ipv6), eth: onEthernet(ALWAYS), frame: ALWAYS }));

const LINK_QUALIFIER = /(link|fddi|tr|wlan)\s+(host|src|dst|proto|broadcast|multicast)\b/iy;

interface Parsed {
  readonly expression: Expression;
  /** A byte test reads past the fixed part of its header, where even a whole frame may have ended. */
  readonly readsPayload: boolean;
  readonly warnings: readonly Remark[];
}

/** What the words of the present chain of `and` have stepped past. Each `vlan` or `mpls` looks at the next tag or label. */
interface Depth {
  readonly tags: number;
  readonly labels: number;
  readonly carrier?: (typeof CARRIERS)[number];
}

/** The same of the packet that a carrier holds. */
function inside(carrier: Depth['carrier'], condition: Condition): Condition {
  if (!carrier) return condition;
  const matches = matcherOf(condition.holds, true, true);
  const tunnels = new Tunnels();
  return computed((frame, flow) => {
    const inner = carrier === 'geneve' ? tunnels.inside(frame) : frame;
    return inner !== undefined && matches(inner, flow);
  });
}

class Parser {
  /** Those of the last primitive, which a bare value inherits. */
  private inherited: { qualifiers: Qualifiers; byName: boolean } | undefined;
  private depth: Depth = { tags: 0, labels: 0 };
  private readsPayload = false;
  private xors = 0;
  private readonly warnings: Remark[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly directory: Directory,
  ) {}

  parse(): Parsed {
    const expression: Expression = this.scanner.next.text ? this.chain() : { kind: 'and', parts: [] };
    const { next } = this.scanner;
    if (next.text) throw new EquationError(next, 'this ")" closes nothing', 'Remove it', '');
    return { expression, readsPayload: this.readsPayload, warnings: this.warnings };
  }

  /** As in tcpdump, `and` and `or` bind alike, from left to right. */
  private chain(): Expression {
    const { depth } = this;
    let afterOr = false;
    let left = this.term();
    for (let connective; (connective = this.scanner.take(CONNECTIVE));) {
      if (/^[x^]/i.test(connective.text)) {
        this.depth = depth;
        left = this.xor(left, connective);
        continue;
      }
      const kind = /^[o|]/i.test(connective.text) ? 'or' : 'and';
      if (kind === 'or') this.depth = depth;
      else if (afterOr && left.kind === 'or') {
        const problem = 'as in tcpdump, this applies to everything before it, since "and" and "or" bind alike';
        this.warnings.push({
          from: connective.from,
          to: connective.to,
          problem,
          fix: 'Add brackets to make your meaning plain',
        });
      }
      afterOr ||= kind === 'or';
      left = { kind, parts: [...(left.kind === kind && 'parts' in left ? left.parts : [left]), this.term()] };
    }
    if (afterOr) this.depth = depth;
    if (!this.scanner.peek(/\)|$/y)) throw this.missingConnective();
    return left;
  }

  private xor(left: Expression, connective: Token): Expression {
    if (++this.xors > MOST_XORS)
      throw new EquationError(connective, `an equation has at most ${MOST_XORS} of these`, 'Use "and", "or" and "not"');
    const parts = [left, this.term()];
    return {
      kind: 'and',
      parts: [
        { kind: 'or', parts },
        { kind: 'not', of: { kind: 'and', parts } },
      ],
    };
  }

  private missingConnective(): EquationError {
    const { next } = this.scanner;
    const problem = `expected "and" or "or", not "${next.text}"`;
    const word = next.text.toLowerCase();
    if (word === '&' || word === '|') return EquationError.suggesting(next, problem, word + word);
    if (word === ',') return EquationError.suggesting(next, problem, ' or ');
    if (word === 'contains' || word === 'matches') {
      return new EquationError(next, `"${word}" needs a field before it`, `Write it as in frame ${word} "text"`);
    }
    if (!/^[\w(!]/.test(word) || this.scanner.peek(/!=/y)) {
      return new EquationError(next, problem, 'Only fields such as ip.ttl and octets such as ip[8] can be compared');
    }
    const meant = this.knownNames().includes(word) || word.includes('.') ? undefined : closestName(word, COMMON_WORDS);
    return EquationError.suggesting(next, problem, meant ?? `and ${next.text}`);
  }

  private term(): Expression {
    const { scanner, depth } = this;
    const negation = scanner.take(NOT);
    if (negation) {
      const of = scanner.nested(negation, () => this.term());
      this.depth = depth;
      return { kind: 'not', of };
    }
    const { from } = scanner.next;
    const isInherited =
      this.inherited?.byName &&
      SERVICES.has(scanner.next.text.toLowerCase()) &&
      !scanner.peek(/\w+\s*(contains|matches|[=!~[]|in\b)/iy);
    if (!isInherited && startsFieldTest(scanner, this.directory)) return this.fieldTest(from);
    if (startsByteTest(scanner)) {
      const { test, readsPayload } = parseByteTest(scanner, this.directory);
      this.readsPayload ||= readsPayload;
      this.inherited = undefined;
      return this.outer(from, test);
    }
    const opening = scanner.take(/\(/y);
    return opening ? scanner.bracketed(opening, () => this.chain()) : this.primitive();
  }

  private outer(from: number, condition: Condition, { carrier } = this.depth): Primitive {
    return { kind: 'primitive', ...this.scanner.since(from), outer: inside(carrier, condition) };
  }

  private fieldTest(from: number): Primitive {
    const test = parseFieldTest(this.scanner);
    const token = this.scanner.since(from);
    const { left, relation } = test;
    this.inherited = undefined;
    if (
      relation.kind === 'present' &&
      left.kind === 'field' &&
      left.type === 'flag' &&
      (left.spec.offset !== NOWHERE || FRAME_FIELDS.has(left.spec))
    ) {
      const replacement = `${token.text} == 1`;
      this.warnings.push({
        from,
        to: token.to,
        problem: 'alone, a flag holds whether it is set or not',
        fix: `Write "${replacement}"`,
        replacement,
      });
    }
    const outer = outerConditionOf(test);
    const isOfFrame = outer && FRAME_FIELDS.has(fieldsOf(test)[0]);
    return {
      kind: 'primitive',
      ...token,
      outer: isOfFrame || !this.depth.carrier ? outer : undefined,
      test: isOfFrame ? undefined : test,
    };
  }

  private primitive(): Expression {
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
    if (PRIMITIVE_WORDS.includes(word) || scanner.peek(LINK_QUALIFIER)) {
      const parsed = parseQualifiers(scanner);
      return 'kind' in parsed ? this.qualified(parsed) : this.outer(token.from, parsed);
    }
    const phrase = parseLinkPhrase(scanner);
    const named = phrase ? this.outer(token.from, phrase) : this.named();
    if (named) return this.searched(named);
    // A name with dots may well be a misspelt field, and then it starts with a protocol or is compared.
    const isName =
      inherited &&
      isHostName(word, inherited.qualifiers) &&
      word.includes('.') &&
      !fieldNamed(word.split('.')[0]) &&
      scanner.peek(/[\w.-]+\s*($|[)&|]|and\b|or\b)/iy);
    if (inherited && (/^[\d\\]|:/.test(word) || macIn(word) || isName)) return this.qualified(inherited.qualifiers);
    throw this.unknown(token);
  }

  /** `telnet contains "login"`. */
  private searched(named: Primitive): Expression {
    const tests = parsePayloadSearch(this.scanner);
    if (tests.length === 0) return named;
    const parts = tests.map((test): Primitive => ({ kind: 'primitive', ...this.scanner.since(named.from), test }));
    return { kind: 'and', parts: [named, { kind: 'or', parts }] };
  }

  /** One value, or several in brackets: `host (192.0.2.1 or 192.0.2.2)`. */
  private qualified(qualifiers: Qualifiers): Expression {
    const { scanner } = this;
    this.inherited = { qualifiers, byName: qualifiers.kind === 'port' && !scanner.peek(/[(\s]*\d/y) };
    if (scanner.peek(/\(/y) ?? scanner.peek(NOT)) return this.term();
    const primitive = parseQualifiedValue(scanner, this.directory, qualifiers);
    return { ...primitive, outer: primitive.outer && inside(this.depth.carrier, primitive.outer) };
  }

  /** A word of the directory keeps its meaning where tcpdump or Wireshark has the same, as `geneve` does without a number. */
  private named(): Primitive | undefined {
    const { scanner, directory, depth } = this;
    const token = scanner.peek(WORD);
    if (!token || scanner.text[token.to] === ':') return undefined;
    const word = token.text.toLowerCase();
    scanner.position = token.to;
    const carrier = word === 'geneve' && !scanner.peek(/\d/y) ? undefined : CARRIERS.find((each) => each === word);
    if (carrier) {
      this.depth = { ...depth, carrier, labels: depth.labels + Number(carrier === 'mpls') };
      return this.outer(token.from, parseCarrier(scanner, carrier, Math.min(depth.labels, 7)), {
        ...depth,
        carrier: undefined,
      });
    }
    const [protocols, type] = [protocolsNamed(directory, word), ETHER_TYPES.get(word)];
    const condition =
      (word === 'vlan' ? this.vlan() : word === 'less' || word === 'greater' ? this.length(word) : ALIASES.get(word)) ??
      (protocols.length > 0
        ? protocolIn(protocols)
        : type
          ? etherTypeIs(directory, type)
          : IP_PROTOCOLS.has(word)
            ? bareProtocol(word)
            : parseLinkWord(scanner, token));
    if (condition) return this.outer(token.from, condition);
    const logged = catalogue.get(PFLOG_WORDS.get(word) ?? '');
    const equality = logged && parseEquality(scanner, token, logged);
    if (equality) return { kind: 'primitive', ...scanner.since(token.from), test: equality };
    const spec = fieldNamed(word);
    if (spec) return { kind: 'primitive', ...token, test: presenceOf(spec) };
    if (PROTOCOLS.some(({ name }) => name === word)) {
      return { kind: 'primitive', ...token, test: parseFieldTest(new Scanner(`protocol == "${word}"`)) };
    }
    scanner.position = token.from;
    return undefined;
  }

  private length(word: string): Condition {
    const length = parseNumber(this.scanner.expect(VALUE, 'a length', `Write it as in ${word} 100`), 'a length');
    return word === 'less' ? lengthBetween(0, length) : lengthBetween(length, LARGEST_NUMBER);
  }

  private vlan(): Condition {
    const depth = Math.min(this.depth.tags, 7);
    this.depth = { ...this.depth, tags: depth + 1 };
    const id = this.scanner.take(/\d\w*/y);
    return behindTags(depth + 1, id ? equals(tagField(depth, 0x0fff), parseNumber(id, 'a VLAN', 4095)) : ALWAYS);
  }

  private knownNames(): string[] {
    const undotted = [...catalogue.keys()].filter((name) => !name.includes('.'));
    return [...COMMON_WORDS, ...ALIASES.keys(), ...protocolNames(this.directory), ...undotted];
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
    const meant = word.includes('.') ? fieldMeant(word) : closestName(word, names);
    if (meant) return EquationError.suggesting(token, problem, meant);
    if (word.startsWith('_ws.expert'))
      return new EquationError(token, "Remora has no expert's remarks", 'Try tcp.analysis.flags or _ws.malformed');
    if (names.includes(protocol)) return new EquationError(token, problem, `Write "${protocol}" for all its packets`);
    if (/^[\w-]+(\.[\w-]+)*\.(com|net|org|edu|gov|io|local|example)$/.test(word)) {
      return EquationError.suggesting(token, 'a name needs a word before it', `host ${text}`);
    }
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
