// tcpdump's relations, such as `tcp[13] & 2 != 0` and `ip[2:2] - ((ip[0] & 15) << 2) > 100`.
import type { Directory } from '../../decode/directory/directory.ts';
import { ABSENT, EtherType, type Frame } from '../../decode/frame.ts';
import { EquationError } from '../error.ts';
import type { Comparison } from '../expression.ts';
import {
  type Base,
  between,
  type Condition,
  type Field,
  fieldAt,
  lengthBetween,
  protocolIn,
  any,
  within,
} from '../formula.ts';
import { readNumber, startOf } from '../frame-access.ts';
import { inNetwork, inTransport, onEthernet, transportField } from '../headers.ts';
import { MAX_OFFSET } from '../limits.ts';
import { protocolsNamed } from '../protocols.ts';
import { boundsOf, COMPARISON, invertedFor, mirrored, parseComparison } from './comparison.ts';
import { CONSTANTS, HEADER_LENGTHS, IP_PROTOCOLS, LINK_NAMES, NETWORKS } from './names.ts';
import type { Scanner, Token } from './scanner.ts';
import { numberIn, parseNumber } from './values.ts';

/** A header that `name[…]` can read. */
interface Layer {
  readonly base: Base;
  readonly offset: number;
  /** Octets that every whole frame of the protocol has. */
  readonly fixedLength: number;
  guard(condition: Condition): Condition;
}

/** An unsigned 32-bit value. Rows can test only those that are a constant, a field or the length. */
interface Operand {
  /** `ABSENT` where octets are missing or a divisor is zero. */
  read(frame: Frame): number;
  readonly constant?: number;
  /** The value is the field's, divided by `scale`. */
  readonly field?: Field;
  readonly scale?: number;
}

type Operator = (left: number, right: number) => number;

const OPERATORS: Readonly<Record<string, Operator>> = {
  '|': (a, b) => (a | b) >>> 0,
  '^': (a, b) => (a ^ b) >>> 0,
  '&': (a, b) => (a & b) >>> 0,
  '<<': (a, b) => (b > 31 ? 0 : (a << b) >>> 0),
  '>>': (a, b) => (b > 31 ? 0 : a >>> b),
  '+': (a, b) => (a + b) >>> 0,
  '-': (a, b) => (a - b) >>> 0,
  '*': (a, b) => Math.imul(a, b) >>> 0,
  '/': (a, b) => (b === 0 ? ABSENT : Math.floor(a / b)),
  '%': (a, b) => (b === 0 ? ABSENT : a % b),
};
const LOOSEST_FIRST = [/\|(?!\|)/y, /\^(?!\^)/y, /&(?!&)/y, /<<|>>/y, /[+-]/y, /[*/%]/y];

const COMPARE: Readonly<Record<Comparison, (left: number, right: number) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const LAYER_NAME = /[a-z0-9][\w.-]*(?=\s*\[)/iy;
const ATOM = /(tcp|icmp6?)-[a-z]+|\w+/iy;
const LENGTH: Operand = { read: (frame) => frame.packet.originalLength };

const constant = (value: number): Operand => ({ read: () => value, constant: value });

export function builtInLayer(name: string): Layer | undefined {
  const fixedLength = HEADER_LENGTHS.get(name) ?? 8;
  if (name === 'ether' || name === 'eth') return { base: 'frame', offset: 0, fixedLength: 14, guard: onEthernet };
  if (name === 'frame' || name === 'radio' || LINK_NAMES.includes(name))
    return { base: 'frame', offset: 0, fixedLength: 14, guard: (test) => test };
  const [type, protocol] = [NETWORKS.get(name), IP_PROTOCOLS.get(name)];
  if (type) return { base: 'network', offset: 0, fixedLength, guard: (test) => inNetwork(type, test) };
  if (!protocol) return undefined;
  const version = name === 'icmp6' ? EtherType.ipv6 : EtherType.ipv4;
  return { ...transportField(version, 0, 1), fixedLength, guard: (test) => inTransport(version, [protocol], test) };
}

function combine(symbol: string, left: Operand, right: Operand): Operand {
  const operate = OPERATORS[symbol];
  const read = (frame: Frame): number => {
    const a = left.read(frame);
    const b = right.read(frame);
    return a === ABSENT || b === ABSENT ? ABSENT : operate(a, b);
  };
  if (left.constant !== undefined && right.constant !== undefined) {
    return constant(operate(left.constant, right.constant));
  }
  if (symbol === '&' && left.constant !== undefined) return combine(symbol, right, left);
  const { field, scale = 1 } = left;
  if (!field || right.constant === undefined) return { read };
  const masked = (mask: number): Field => ({ ...field, mask: (field.mask & mask) >>> 0 });
  if (symbol === '&') return { read, field: masked(Math.imul(right.constant, scale)), scale };
  const newScale = scale * 2 ** right.constant;
  return symbol === '>>' && newScale < 2 ** 32 ? { read, field: masked(-newScale), scale: newScale } : { read };
}

function compare(left: Operand, comparison: Comparison, right: Operand): Condition {
  if (right.constant !== undefined) {
    const [low, high] = boundsOf(comparison, right.constant);
    const { field, scale = 1 } = left;
    if (field) return invertedFor(comparison, between(field, low * scale, high * scale));
    if (left === LENGTH) return invertedFor(comparison, lengthBetween(low, high));
  } else if (left.constant !== undefined) return compare(right, mirrored(comparison), left);
  const test = COMPARE[comparison];
  const giving = (wanted: boolean): Condition['holds'] => ({
    kind: 'computed',
    passes(frame) {
      const a = left.read(frame);
      const b = right.read(frame);
      return a !== ABSENT && b !== ABSENT && test(a, b) === wanted;
    },
  });
  return { holds: giving(true), fails: giving(false) };
}

class ByteTestParser {
  private readonly layers = new Map<string, Layer>();
  /** The most entries that a directory name in the test stands for. */
  variants = 1;
  readsPayload = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly directory: Directory,
    private readonly variant: number,
  ) {}

  parse(): Condition {
    const { scanner } = this;
    const { from } = scanner.next;
    const left = this.operand();
    // As in Wireshark, bits that are picked out are a test by themselves.
    const isBitTest = scanner.since(from).text.includes('&') && !scanner.peek(COMPARISON);
    const test = isBitTest
      ? compare(left, '!=', constant(0))
      : compare(left, parseComparison(scanner, 'tcp[13] & 2 != 0'), this.operand());
    return [...this.layers.values()].reduce((condition, layer) => layer.guard(condition), test);
  }

  private operand(level = 0): Operand {
    if (level === LOOSEST_FIRST.length) return this.atom();
    let left = this.operand(level + 1);
    for (let symbol; (symbol = this.scanner.take(LOOSEST_FIRST[level]));) {
      left = combine(symbol.text, left, this.operand(level + 1));
      if (left.constant === ABSENT) throw new EquationError(symbol, 'this divides by zero', 'Change the divisor');
    }
    return left;
  }

  private atom(): Operand {
    const { scanner } = this;
    const opening = scanner.take(/[(-]/y);
    if (opening?.text === '(') return scanner.bracketed(opening, () => this.operand());
    if (opening) return scanner.nested(opening, () => combine('-', constant(0), this.atom()));
    const name = scanner.take(LAYER_NAME);
    if (name) return this.load(this.layer(name));
    const word = scanner.expect(ATOM, 'a number', 'Write a number, len, or octets such as ip[8]');
    return /^len(gth)?$/i.test(word.text) ? LENGTH : constant(parseNumber(word, 'a number', undefined, CONSTANTS));
  }

  private layer(token: Token): Layer {
    const name = token.text.toLowerCase();
    const layer = builtInLayer(name) ?? this.directoryLayer(token);
    this.layers.set(name, layer);
    return layer;
  }

  private directoryLayer(name: Token): Layer {
    const protocols = protocolsNamed(this.directory, name.text);
    if (protocols.length === 0) {
      const fix = 'Use ether, ip, ip6, arp, tcp, udp, icmp, icmp6 or a name in the protocol directory';
      throw new EquationError(name, `"${name.text}" is not a protocol`, fix);
    }
    this.variants = Math.max(this.variants, protocols.length);
    const base = protocols[this.variant % protocols.length];
    return { base, offset: 0, fixedLength: 0, guard: (test) => within(protocolIn([base]), test) };
  }

  private load({ base, offset, fixedLength }: Layer): Operand {
    const { scanner } = this;
    const opening = scanner.expect(/\[/y, '"["', 'Write an offset in brackets');
    const [index, size] = scanner.bracketed(opening, () => [this.operand(), this.size()] as const);
    if ((index.constant ?? 0) > MAX_OFFSET) {
      throw new EquationError(scanner.since(opening.from), 'this offset is too large', `Stay within ${MAX_OFFSET}`);
    }
    if ((index.constant ?? fixedLength) + size > fixedLength) this.readsPayload = true;
    const read = (frame: Frame): number => {
      const at = index.read(frame);
      return at === ABSENT ? ABSENT : readNumber(frame, startOf(base, frame), offset + at, size);
    };
    return index.constant === undefined ? { read } : { read, field: fieldAt(base, offset + index.constant, size) };
  }

  private size(): number {
    if (!this.scanner.take(/:/y)) return 1;
    const token = this.scanner.expect(ATOM, 'a size', 'Write 1, 2 or 4');
    const size = numberIn(token.text);
    if (size === 1 || size === 2 || size === 4) return size;
    throw new EquationError(token, `a test reads 1, 2 or 4 octets, not ${token.text}`, 'Split it into several tests');
  }
}

const OPERAND_GOES_ON = /\s*([-+*/%<>=]|\^(?!\^)|!=|&(?!&)|\|(?!\|))/y;

/** Tells `(ip[0] & 15) > 5` from `(tcp or udp)`, and `64 < len` from the second port of `port 53 or 64`. */
export function startsByteTest(scanner: Scanner): boolean {
  if (scanner.peek(LAYER_NAME) ?? scanner.peek(/len(gth)?\b/iy)) return true;
  const first = scanner.peek(/\(|(0x[\da-f]+|\d+|(tcp|icmp6?)-[a-z]+)(?![\w.:]|[/-]\d)/iy);
  if (!first) return false;
  OPERAND_GOES_ON.lastIndex = first.text === '(' ? scanner.closingOf(first.from) : first.to;
  return OPERAND_GOES_ON.test(scanner.text);
}

/** A name such as `dns` stands for several entries of the directory, so the test is read once for each. */
export function parseByteTest(scanner: Scanner, directory: Directory): { test: Condition; readsPayload: boolean } {
  const start = scanner.position;
  const first = new ByteTestParser(scanner, directory, 0);
  const variants = [first.parse()];
  while (variants.length < first.variants) {
    scanner.position = start;
    variants.push(new ByteTestParser(scanner, directory, variants.length).parse());
  }
  return { test: any(...variants), readsPayload: first.readsPayload };
}
