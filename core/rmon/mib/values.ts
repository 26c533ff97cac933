import type { MibObject, Oid } from '../../../mibs/module.ts';
import type { BaseType, IntegerBase, Labels, Syntax } from '../../../mibs/syntax.ts';
import { joinOids } from './oid.ts';

/** The types that SNMP tells apart. Unsigned32 travels as Gauge32, and BITS as an octet string. */
export type WireType = Exclude<BaseType, 'Unsigned32' | 'Bits'>;

/** Counter64 is a bigint, octet strings and IP addresses are bytes, and an object identifier is an array. */
export type Value = number | bigint | Uint8Array | Oid;

/** What a group may answer with: counters of any size as plain numbers, and text for octet strings. */
export type Reading = Value | string;

export type ValueOf<S extends Syntax> = S['base'] extends IntegerBase
  ? number
  : S['base'] extends 'Counter64'
    ? bigint
    : S['base'] extends 'ObjectIdentifier'
      ? Oid
      : Uint8Array;

export type ReadingOf<S extends Syntax> = S['base'] extends IntegerBase
  ? number
  : S['base'] extends 'Counter64'
    ? number | bigint
    : S['base'] extends 'ObjectIdentifier'
      ? Oid
      : S['base'] extends 'OctetString' | 'IpAddress' | 'Bits'
        ? Uint8Array | string
        : Reading;

export interface Varbind {
  readonly oid: Oid;
  readonly type: WireType;
  readonly value: Value;
}

export const TWO_TO_32 = 2 ** 32;
export const MAX_INTEGER32 = 2 ** 31 - 1;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export const bytesOf = (text: string): Uint8Array => encoder.encode(text);
export const textOf = (bytes: Uint8Array): string => decoder.decode(bytes);
export const truthValue = (truth: boolean): number => (truth ? 1 : 2);
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

export function wireTypeOf({ base }: Syntax): WireType {
  if (base === 'Unsigned32') return 'Gauge32';
  return base === 'Bits' ? 'OctetString' : base;
}

export const isNumeric = (type: BaseType): boolean =>
  type !== 'OctetString' && type !== 'IpAddress' && type !== 'Bits' && type !== 'ObjectIdentifier';

/** Whether the object starts again at zero when it overflows, where a gauge would stay at its maximum. */
export function wraps({ base, convention }: Syntax): boolean {
  if (base === 'Counter64') return convention?.name !== 'CounterBasedGauge64';
  return base === 'Counter32' || base === 'TimeTicks' || convention?.name === 'ZeroBasedCounter32';
}

export function bitsOf<L extends Labels>(syntax: { labels: L }, names: readonly (keyof L)[]): Uint8Array {
  const bytes = new Uint8Array((Math.max(...Object.values(syntax.labels)) >> 3) + 1);
  for (const name of names) bytes[syntax.labels[name] >> 3] |= 0x80 >> (syntax.labels[name] & 7);
  return bytes;
}

export const labelOf = ({ labels }: Syntax, value: number): string | undefined =>
  labels && Object.keys(labels).find((label) => labels[label] === value);

/** Fits a reading into its object's type: counters wrap, gauges latch, and text is cut to the allowed size. */
export function toValue(syntax: Syntax, reading: Reading): Value {
  if (typeof reading === 'string') return fitText(reading, syntax.ranges.at(-1)?.[1] ?? Infinity);
  if (typeof reading !== 'number') return reading;
  const whole = Math.trunc(reading);
  if (syntax.base === 'Counter64') return BigInt.asUintN(64, BigInt(whole));
  if (syntax.base === 'Integer32') return clamp(whole, -MAX_INTEGER32 - 1, MAX_INTEGER32);
  return wraps(syntax) ? whole >>> 0 : clamp(whole, 0, TWO_TO_32 - 1);
}

function fitText(text: string, limit: number): Uint8Array {
  const bytes = bytesOf(text);
  if (bytes.length <= limit) return bytes;
  const cut = new Uint8Array(limit);
  return cut.subarray(0, encoder.encodeInto(text, cut).written);
}

/** The instance of `object` at `index`, as a notification carries it. */
export const varbindOf = (object: MibObject, index: Oid, reading: Reading): Varbind => ({
  oid: joinOids(object.oid, index),
  type: wireTypeOf(object.syntax),
  value: toValue(object.syntax, reading),
});
