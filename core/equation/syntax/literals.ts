// Reads a value as the type of the field that it is compared with.
import type { FieldSpec, FieldType } from '../../decode/fields/catalogue.ts';
import { inCaseOf } from '../connection-fields.ts';
import { EquationError } from '../error.ts';
import { type Constant, isNumeric } from '../expression.ts';
import type { Scanner, Token } from './scanner.ts';
import { networkOf, numberIn, parseIp, parseMac } from './values.ts';

const STRING = /r?"(?:[^"\\]|\\[^])*"/iy;
const CHARACTER = /'(?:[^'\\]|\\[^']+)'/y;
/** It stops before the two dots of a range. */
const BARE = /-?(?:[\w:/]|\.(?!\.))(?:[\w:/-]|\.(?!\.))*/y;

const ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  '"': 34,
  "'": 39,
  '\\': 92,
};
const TRUTH = new Map(Object.entries({ false: 0, true: 1 }));

export const EXAMPLES: Readonly<Record<FieldType, string>> = {
  number: '1',
  flag: '1',
  duration: '0.5',
  time: '"2025-03-01 14:30:00"',
  text: '"text"',
  bytes: '47:45:54',
  protocol: '"text"',
  marker: '',
  mac: '00:00:5e:00:53:01',
  ipv4: '192.0.2.0/24',
  address: '192.0.2.0/24',
  ipv6: '2001:db8::/32',
};

export function takeLiteral(scanner: Scanner, example: string): Token {
  const token = scanner.take(STRING) ?? scanner.take(CHARACTER);
  const unclosed = token ? undefined : scanner.peek(/r?"[^]*/iy);
  if (unclosed)
    throw new EquationError(unclosed, 'this text is never closed', 'Add a quotation mark', `${unclosed.text}"`);
  const curly = token ? undefined : scanner.peek(/[“”„][^“”"]*[“”"]|'[^']*'/y);
  if (curly)
    throw EquationError.suggesting(
      curly,
      'text goes in straight double quotation marks',
      `"${curly.text.slice(1, -1)}"`,
    );
  return token ?? scanner.expect(BARE, 'a value', `Write it as in ${example}`);
}

const isQuoted = ({ text }: Token): boolean => /^r?["']/i.test(text);

/** A backslash before anything that is no escape stays, so that a pattern may have `\.` and `\d`. */
export function octetsOfText(token: Token): Buffer {
  const { text } = token;
  if (!isQuoted(token)) return Buffer.from(text);
  if (/^r/i.test(text)) return Buffer.from(text.slice(2, -1).replaceAll('\\"', '"'));
  const parts = text
    .slice(1, -1)
    .split(/(\\(?:x[\da-fA-F]{1,2}|[0-3]?[0-7]{1,2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5}|[^]))/);
  return Buffer.concat(
    parts.map((part, i) => {
      if (i % 2 === 0) return Buffer.from(part);
      if (/^\\[0-7]/.test(part)) return Buffer.of(parseInt(part.slice(1), 8));
      if (part.length === 2) return part[1] in ESCAPES ? Buffer.of(ESCAPES[part[1]]) : Buffer.from(part);
      const code = parseInt(part.slice(2), 16);
      return part[1] === 'x' ? Buffer.of(code) : Buffer.from(String.fromCodePoint(code));
    }),
  );
}

function parseOctets(token: Token): Buffer {
  if (isQuoted(token)) return octetsOfText(token);
  const text = token.text.replace(/^:/, '');
  if (/^[\da-f]{1,2}([:.-][\da-f]{1,2})*$/i.test(text))
    return Buffer.from(text.split(/[:.-]/).map((octet) => parseInt(octet, 16)));
  if (/^\d{3}$/.test(text) && Number(text) < 256)
    throw EquationError.suggesting(token, 'octets are written in hex', `0x${Number(text).toString(16)}`);
  const digits = /^(?:0x([\da-f]+)|((?:[\da-f]{2})+))$/i.exec(text)?.slice(1).join('');
  if (digits) return Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex');
  throw new EquationError(
    token,
    `"${token.text}" is not a string of octets`,
    'Write them as in 47:45:54, or text in quotation marks',
    `"${token.text}"`,
  );
}

/** Local unless it has a zone. */
function parseTime(token: Token): number {
  const text = octetsOfText(token).toString().trim();
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  const form =
    /^(\d{4}-\d\d-\d\d|[a-z]{3} +\d\d?, *\d{4})(?:[T ]+(\d\d?:\d\d(?::\d\d)?)(\.\d+)?)? *(Z|UTC|[+-]\d\d:?\d\d)?$/i;
  const [, date, time = '00:00', fraction = '0', zone = ''] = form.exec(text) ?? [];
  const milliseconds = Date.parse(`${date} ${time} ${zone}`);
  if (date && !Number.isNaN(milliseconds)) return milliseconds / 1000 + Number(fraction);
  throw new EquationError(
    token,
    `${token.text} is not a time`,
    `Write it as in ${EXAMPLES.time}, with Z after it for UTC`,
  );
}

/** By the name that the tree shows for it. */
function numberNamed(name: string, spec: FieldSpec | undefined): number | undefined {
  const meaning = spec?.shape.meaning;
  const plain = (text: string): string => text.toLowerCase().replace(/[ _-]/g, '');
  const names = typeof meaning === 'function' ? meaning.names : meaning;
  const entry = Object.entries(names ?? {}).find(([, text]) => plain(text) === plain(name));
  return entry && name ? Number(entry[0]) : undefined;
}

function parseNumeric(token: Token, type: FieldType, spec: FieldSpec | undefined): number {
  if (token.text.startsWith("'")) return octetsOfText(token)[0];
  const word = octetsOfText(token).toString().toLowerCase();
  const hasFractions = type === 'duration' || spec?.shape.hasFractions;
  const digits = word.replace(/^-/, '');
  const size =
    hasFractions && /^(\d+\.?\d*|\.\d+)(e-?\d+)?$/.test(digits)
      ? Number(digits)
      : /^0b[01]+$/.test(digits)
        ? Number(digits)
        : numberIn(digits);
  const value =
    size === undefined ? (type === 'flag' ? TRUTH.get(word) : numberNamed(word, spec)) : digits === word ? size : -size;
  const bits = type === 'flag' ? 1 : (spec?.shape.bits ?? 0);
  const largest = (2 ** bits - 1) * (spec?.unit ?? 1);
  if (value !== undefined && (bits === 0 || (value >= 0 && value <= largest))) return value;
  const fix =
    bits > 0
      ? `Write a number from 0 to ${largest}`
      : hasFractions
        ? 'Write a number such as 0.5'
        : 'Write a whole number';
  throw new EquationError(token, `"${word}" is not ${spec ? `a value of ${spec.name}` : 'a number'}`, fix);
}

/** `name` is where the field is written. */
export function parseLiteral(token: Token, type: FieldType, spec: FieldSpec | undefined, name: Token): Constant {
  const kind = 'constant';
  if (isNumeric(type))
    return { kind, type, value: type === 'time' ? parseTime(token) : parseNumeric(token, type, spec) };
  if (type === 'text') return { kind, type, value: inCaseOf(spec, octetsOfText(token)) };
  if (type === 'bytes' || type === 'protocol') return { kind, type, value: parseOctets(token) };
  const bare = { ...token, text: octetsOfText(token).toString() };
  const { data, mask } = type === 'mac' ? parseMac(bare) : networkOf(parseIp(bare));
  const isIpv6 = data.length === 16;
  if (type === 'address' || isIpv6 === (type === 'ipv6')) return { kind, type, value: Uint8Array.from(data), mask };
  const problem = `${name.text} holds no ${isIpv6 ? 'IPv6' : 'IPv4'} address`;
  const twin = /^ip(v6)?\.(src|dst|addr)$/i.test(name.text) && name.text.replace(/^\w+/, isIpv6 ? 'ipv6' : 'ip');
  if (twin) throw EquationError.suggesting(name, problem, twin);
  throw new EquationError(token, problem, `Write it as in ${EXAMPLES[type]}`);
}
