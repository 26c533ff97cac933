// An equation as a test of connections. A source is a connection's client, and a destination its server.
import type { Condition } from '../analysis/connections/condition.ts';
import { formatAddress } from '../base/text/addresses.ts';
import { Directory } from '../decode/directory/directory.ts';
import { IP_PROTOCOLS as TRANSPORTS } from '../decode/directory/lower-layers.ts';
import { CATALOG } from '../protocols/index.ts';
import { CONNECTION_FIELDS } from './connection-fields.ts';
import { EquationError } from './error.ts';
import type { Comparison, Constant, Expression, FieldTest, Primitive, Qualifiers } from './expression.ts';
import type { Direction, MaskedAddress } from './headers.ts';
import { protocolsNamed } from './protocols.ts';
import { fieldNamed } from './syntax/field-names.ts';
import { presenceOf } from './syntax/field-tests.ts';
import { IP_PROTOCOLS } from './syntax/names.ts';
import { parse } from './syntax/parser.ts';
import { portsIn } from './syntax/primitives.ts';
import { ipIn, numberIn, parseNumber } from './syntax/values.ts';

const all = (...of: Condition[]): Condition => (of.length === 1 ? of[0] : { kind: 'all', of });
const any = (...of: Condition[]): Condition => (of.length === 1 ? of[0] : { kind: 'any', of });
const not = (of: Condition): Condition => ({ kind: 'not', of });
const known = (column: string): Condition => ({ kind: 'known', column });
const compare = (column: string, operator: Exclude<Comparison, '!='>, value: string | number): Condition => ({
  kind: 'compare',
  column,
  operator,
  value,
});

function subnet(column: string, { data, mask }: MaskedAddress): Condition | undefined {
  const bits = mask.map((octet) => octet.toString(2).padStart(8, '0')).join('');
  return /^1*0*$/.test(bits)
    ? { kind: 'subnet', column, address: formatAddress(data), bits: bits.lastIndexOf('1') + 1 }
    : undefined;
}

const ipVersion = (name: string): Condition => ({
  kind: 'subnet',
  column: 'client',
  address: name === 'ip' ? '0.0.0.0' : '::',
  bits: 0,
});
const transportIs = (number: number): Condition =>
  compare('transport', '==', TRANSPORTS.find(([, each]) => each === number)?.[0] ?? `ip/${number}`);

/** What a header's name asks of a connection. */
function layerIs(name: string | undefined): Condition | undefined {
  if (name === 'ip' || name === 'ip6' || name === 'ipv6') return ipVersion(name);
  const number = IP_PROTOCOLS.get(name === 'icmpv6' ? 'icmp6' : (name ?? ''));
  return number === undefined ? undefined : transportIs(number);
}

const ENDS = { src: ['client'], dst: ['server'], either: ['client', 'server'], both: ['client', 'server'] } as const;
const portsOf = (direction: Direction): string[] => ENDS[direction].map((end) => `${end}Port`);

/** The columns that stand for a header's field, by the rest of its name. */
const COLUMNS_FOR: Readonly<Record<string, readonly string[] | undefined>> = {
  ...{ addr: ENDS.either, src: ENDS.src, dst: ENDS.dst, 'dsfield.dscp': ['dscp'], 'tclass.dscp': ['dscp'] },
  ...{ port: portsOf('either'), srcport: portsOf('src'), dstport: portsOf('dst') },
};

function ofColumn(column: string, { relation }: FieldTest): Condition | undefined {
  const plain = ({ value }: Constant): string | number =>
    typeof value === 'number' ? value : Buffer.from(value).toString();
  const is = (constant: Constant): Condition | undefined =>
    constant.mask
      ? subnet(column, { data: [...(constant.value as Uint8Array)], mask: constant.mask })
      : compare(column, '==', plain(constant));
  const unless = (condition: Condition | undefined): Condition | undefined =>
    condition && all(known(column), not(condition));
  if (relation.kind === 'present') return known(column);
  if (relation.kind === 'matches') return { kind: 'matches', column, text: relation.text };
  if (relation.kind === 'in') {
    const members = relation.members.map(([low, high]) =>
      low === high
        ? is(low)
        : low.mask
          ? undefined
          : all(compare(column, '>=', plain(low)), compare(column, '<=', plain(high))),
    );
    const inSet = members.every((member) => member !== undefined) ? any(...members) : undefined;
    return relation.isNegated ? unless(inSet) : inSet;
  }
  const { right } = relation;
  if (right.kind !== 'constant') return undefined;
  if (relation.kind === 'contains')
    return right.type === 'text' ? { kind: 'contains', column, text: String(plain(right)) } : undefined;
  const { comparison } = relation;
  if (comparison === '==' || comparison === '!=') return comparison === '==' ? is(right) : unless(is(right));
  return right.mask ? undefined : compare(column, comparison, plain(right));
}

function ofTest(test: FieldTest): Condition | undefined {
  const { left, relation } = test;
  if (left.kind !== 'field' || left.layer !== undefined) return undefined;
  const { name } = left.spec;
  if (CONNECTION_FIELDS.has(left.spec) || name === 'vlan.id') return ofColumn(name.replace('.id', ''), test);
  const [protocol, ...rest] = name.split('.');
  const layer = layerIs(protocol);
  const isProtocol =
    (name === 'ip.proto' || name === 'ipv6.nxt') && relation.kind === 'compare' && relation.comparison === '==';
  if (layer && isProtocol && relation.right.kind === 'constant')
    return all(layer, transportIs(Number(relation.right.value)));
  const tests = COLUMNS_FOR[rest.join('.')]?.map((column) => ofColumn(column, test));
  return layer && tests?.every((each) => each !== undefined)
    ? all(layer, (test.ofEvery ? all : any)(...tests))
    : undefined;
}

function ofValue(primitive: Primitive, { protocol, direction, kind }: Qualifiers): Condition | undefined {
  const { text, hostName } = primitive;
  const layer = protocol === undefined ? all() : layerIs(protocol);
  let tests: (Condition | undefined)[];
  if (!layer) return undefined;
  if (hostName) tests = [compare('site', '==', hostName)];
  else if (kind === 'proto' || kind === 'protochain')
    tests = [transportIs(parseNumber(primitive, 'an IP protocol', 255, IP_PROTOCOLS))];
  else if (kind === 'host' || kind === 'net') {
    const [address, mask] = text.split(/\s+mask\s+/i).map((each) => ipIn(each, true));
    tests = ENDS[direction].map(
      (end) => address && subnet(end, { data: address.data, mask: mask?.data ?? address.mask }),
    );
  } else {
    const ports = portsIn(primitive, kind);
    tests = portsOf(direction).map((port) =>
      all(compare(port, '>=', Math.min(...ports)), compare(port, '<=', Math.max(...ports))),
    );
  }
  return tests.every((each) => each !== undefined)
    ? all(layer, (direction === 'both' ? all : any)(...tests))
    : undefined;
}

function ofWords({ text }: Primitive, directory: Directory): Condition | undefined {
  const [word, id, ...more] = text.toLowerCase().split(/\s+/);
  if (word === 'vlan' && more.length === 0)
    return id === undefined ? known('vlan') : compare('vlan', '==', numberIn(id) ?? 0);
  if (id !== undefined || !/^[\w-]+$/.test(word)) return undefined;
  const name =
    CATALOG.definitions.find(
      ({ name, ports, signature }) => (ports ?? signature) && name === (fieldNamed(word)?.name ?? word),
    )?.name ?? protocolsNamed(directory, word).find(({ level }) => level === 'application')?.name;
  return (
    layerIs(word) ??
    (name === undefined ? undefined : any(compare('application', '==', name), compare('protocol', '==', name)))
  );
}

function conditionFor(expression: Expression, directory: Directory): Condition {
  if (expression.kind === 'not') return not(conditionFor(expression.of, directory));
  if (expression.kind !== 'primitive')
    return (expression.kind === 'and' ? all : any)(...expression.parts.map((part) => conditionFor(part, directory)));
  const { test, qualifiers, text } = expression;
  const condition = qualifiers
    ? ofValue(expression, qualifiers)
    : ((test && ofTest(test)) ?? ofWords(expression, directory));
  if (condition) return condition;
  const isOfSite = /^(http\.host|tls\.handshake\.extensions_server_name)\b/i.exec(text);
  if (isOfSite)
    throw EquationError.suggesting(
      { from: expression.from, to: expression.from + isOfSite[0].length },
      `${isOfSite[0]} is a field of packets`,
      'site',
    );
  throw new EquationError(
    expression,
    'this can be asked of packets, but not of connections',
    'Test addresses, ports, protocols, or fields such as site, program and country',
  );
}

let builtIn: Directory | undefined;

/** Throws `EquationError`, also for what only packets have. Blank text holds of every connection. */
export function connectionCondition(text: string, directory = (builtIn ??= new Directory(CATALOG))): Condition {
  return conditionFor(parse(text, directory).expression, directory);
}

/** Whether an editor of equations for connections should offer it. */
export function isWordOfConnections(word: string, directory: Directory): boolean {
  if (/^(and|or|not|contains|matches|host|net|port|portrange|src|dst)$/.test(word)) return true;
  const spec = fieldNamed(word);
  const primitive: Primitive = { kind: 'primitive', text: word, from: 0, to: 0 };
  return ((spec && ofTest(presenceOf(spec))) ?? ofWords(primitive, directory)) !== undefined;
}
