export type IntegerBase = 'Integer32' | 'Unsigned32' | 'Gauge32' | 'Counter32' | 'TimeTicks';
export type OctetsBase = 'OctetString' | 'IpAddress' | 'Bits';
export type BaseType = IntegerBase | OctetsBase | 'Counter64' | 'ObjectIdentifier';

export type Range = readonly [min: number, max: number];
export type Labels = Readonly<Record<string, number>>;

/** A named type that a module defines on top of a base type. */
export interface Convention {
  readonly module: string;
  readonly name: string;
  readonly syntax: Syntax;
  readonly hint?: string;
}

export interface Syntax<Base extends BaseType = BaseType> {
  readonly base: Base;
  /** Allowed values, or allowed lengths for octet strings. Empty: whatever the base type holds. */
  readonly ranges: readonly Range[];
  /** The values of an enumeration, or the positions of named bits. */
  readonly labels?: Labels;
  readonly convention?: Convention;
}

const ranged =
  <Base extends BaseType>(base: Base) =>
  (...ranges: Range[]): Syntax<Base> => ({ base, ranges });

export const integer = ranged('Integer32');
export const unsigned = ranged('Unsigned32');
export const gauge = ranged('Gauge32');
export const octets = ranged('OctetString');
export const counter32 = ranged('Counter32')();
export const counter64 = ranged('Counter64')();
export const timeTicks = ranged('TimeTicks')();
export const ipAddress = ranged('IpAddress')();
export const objectIdentifier = ranged('ObjectIdentifier')();

export function enumeration<const L extends Labels>(labels: L): Syntax<'Integer32'> & { readonly labels: L } {
  return { base: 'Integer32', ranges: [], labels };
}

export function bits<const L extends Labels>(labels: L): Syntax<'Bits'> & { readonly labels: L } {
  return { base: 'Bits', ranges: [], labels };
}

export function convention<S extends Syntax>(module: string, name: string, syntax: S, hint?: string): S {
  return { ...syntax, convention: { module, name, syntax, hint } };
}

/** A convention narrowed to fewer values or lengths. */
export function within<S extends Syntax>(syntax: S, ...ranges: Range[]): S {
  return { ...syntax, ranges };
}
