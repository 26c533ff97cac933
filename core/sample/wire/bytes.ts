import ipaddr from 'ipaddr.js';

/** Text stands for its Latin-1 octets. */
export type Bytes = Uint8Array | readonly number[] | string;
/** A MAC or IP address, as text or as octets. */
export type Address = string | Uint8Array;

export function bytes(...parts: Bytes[]): Buffer {
  const joined = Buffer.allocUnsafe(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    if (typeof part === 'string') joined.write(part, at, 'latin1');
    else joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export const u16 = (value: number): number[] => [(value >>> 8) & 255, value & 255];
const u24 = (value: number): number[] => [(value >>> 16) & 255, ...u16(value)];
export const u32 = (value: number): number[] => [value >>> 24, ...u24(value)];
export const zeros = (length: number): Buffer => Buffer.alloc(length);

/** The parts, after their big-endian length in `width` octets. */
export function sized(width: 1 | 2 | 3 | 4, ...parts: Bytes[]): Buffer {
  const body = bytes(...parts);
  return bytes(u32(body.length).slice(4 - width), body);
}

export const macOctets = (mac: Address): Uint8Array =>
  typeof mac === 'string' ? Buffer.from(mac.replaceAll(':', ''), 'hex') : mac;

export const ipOctets = (ip: Address): Uint8Array =>
  typeof ip === 'string' ? Buffer.from(ipaddr.parse(ip).toByteArray()) : ip;
