// How a field's value is written: for people, and in an equation.
import { formatAddress, formatHex } from '../../base/text/addresses.ts';
import { printable } from '../../base/text/printable.ts';
import type { FieldSpec, Meaning, Value } from './catalogue.ts';

const SHOWN_OCTETS = 48;
const SHOWN_CHARACTERS = 2048;
const LONGEST_LITERAL = 900;
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export const textOf = (bytes: Uint8Array): string =>
  printable(utf8.decode(bytes.subarray(0, SHOWN_CHARACTERS))) + (bytes.length > SHOWN_CHARACTERS ? '…' : '');

const hexOf = (bytes: Uint8Array): string =>
  formatHex(bytes.subarray(0, SHOWN_OCTETS), '') + (bytes.length > SHOWN_OCTETS ? '…' : '');

export function timeText(seconds: number, fraction: string): string {
  const date = new Date(seconds * 1000);
  const whole = Number.isNaN(date.getTime()) ? String(seconds) : date.toISOString().slice(0, -5).replace('T', ' ');
  return `${whole}.${fraction} UTC`;
}

export function numberText(value: number, meaning: Meaning | undefined): string {
  if (typeof meaning === 'function') return meaning(value);
  return meaning && value in meaning ? `${meaning[value]} (${value})` : String(value);
}

export function octetsText({ type }: FieldSpec, bytes: Uint8Array): string {
  if (type === 'text') return textOf(bytes);
  return type === 'bytes' || type === 'protocol' ? hexOf(bytes) : formatAddress(bytes);
}

function quoted(bytes: Uint8Array): string {
  const escape = (character: string): string =>
    /["\\]/.test(character) ? `\\${character}` : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return `"${Buffer.from(bytes)
    .toString('latin1')
    .replace(/[^ -~]|["\\]/g, escape)}"`;
}

export function equationFor(spec: FieldSpec, value: Value | undefined): string | undefined {
  const { name, type, size } = spec;
  if (name === '') return undefined;
  if (value === undefined || type === 'marker' || type === 'protocol') return name;
  if (typeof value === 'number') return `${name} == ${type === 'duration' ? value.toFixed(9) : value}`;
  if (type !== 'text' && type !== 'bytes') return value.length === size ? `${name} == ${formatAddress(value)}` : name;
  const start = value.subarray(0, LONGEST_LITERAL);
  const literal = type === 'text' || start.length === 0 ? quoted(start) : formatHex(start);
  return `${name} ${start.length < value.length ? 'contains' : '=='} ${literal}`;
}
