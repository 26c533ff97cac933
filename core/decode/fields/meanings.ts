import type { Names } from './catalogue.ts';

export const hex = (value: number): string => `0x${value.toString(16).padStart(value > 0xffff ? 8 : 4, '0')}`;
export const seconds = (value: number): string => `${value} s`;
export const octets = (value: number): string => (value === 1 ? '1 byte' : `${value} bytes`);
export const nameIn = (names: Names, value: number, kind: string): string => names[value] ?? `${kind} ${value}`;
export const hexNamed = (names: Names): ((value: number) => string) =>
  Object.assign((value: number) => (value in names ? `${names[value]} (${hex(value)})` : hex(value)), { names });
