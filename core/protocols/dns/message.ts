// RFC 1035's message, which multicast DNS and LLMNR share.
import { field, header, type Names } from '../../decode/fields/catalogue.ts';
import { hex, seconds } from '../../decode/fields/meanings.ts';

export const Type = { a: 1, aaaa: 28, srv: 33, opt: 41 } as const;
export const TYPES: Names = {
  [Type.a]: 'A',
  2: 'NS',
  5: 'CNAME',
  6: 'SOA',
  12: 'PTR',
  13: 'HINFO',
  15: 'MX',
  16: 'TXT',
  [Type.aaaa]: 'AAAA',
  [Type.srv]: 'SRV',
  35: 'NAPTR',
  [Type.opt]: 'OPT',
  43: 'DS',
  46: 'RRSIG',
  47: 'NSEC',
  48: 'DNSKEY',
  50: 'NSEC3',
  64: 'SVCB',
  65: 'HTTPS',
  252: 'AXFR',
  255: 'ANY',
  257: 'CAA',
};
export const OPERATIONS: Names = { 0: 'Query', 2: 'Status', 4: 'Notify', 5: 'Update' };
export const RESULTS: Names = {
  0: 'No error',
  1: 'Format error',
  2: 'Server failure',
  3: 'No such name',
  4: 'Not implemented',
  5: 'Refused',
};
const CLASSES: Names = { 1: 'Internet' };

export const HEADER = header('dns', {
  id: field.uint(16, 'Transaction ID', hex),
  flags: field.over(16, 'Flags', hex),
  'flags.response': field.flag('Response'),
  'flags.opcode': field.uint(4, 'Operation', OPERATIONS),
  'flags.authoritative': field.flag('Authoritative'),
  'flags.truncated': field.flag('Truncated'),
  'flags.recdesired': field.flag('Recursion desired'),
  'flags.recavail': field.flag('Recursion available'),
  'flags.z': field.flag('Reserved'),
  'flags.authenticated': field.flag('Authenticated'),
  'flags.checkdisable': field.flag('Checking disabled'),
  'flags.rcode': field.uint(4, 'Result', RESULTS),
  'count.queries': field.uint(16, 'Questions'),
  'count.answers': field.uint(16, 'Answers'),
  'count.auth_rr': field.uint(16, 'Authority records'),
  'count.add_rr': field.uint(16, 'Additional records'),
});

/** In all three sections. */
export const recordsIn = (bytes: Uint8Array, start: number): number =>
  HEADER['count.answers'].in(bytes, start) +
  HEADER['count.auth_rr'].in(bytes, start) +
  HEADER['count.add_rr'].in(bytes, start);

/** Over TCP, the octets of the length before each message. */
export const PREFIX = 2;
const NAME_ERROR = 3;

/** That a name does not exist is an answer like any other. */
export const isFailure = (result: number): boolean => result !== 0 && result !== NAME_ERROR;

/** Each follows a name. The top bit of the class is multicast DNS's. */
export const QUESTION = header('dns.qry', {
  type: field.uint(16, 'Type', TYPES),
  qu: field.flag('Asks for a unicast answer'),
  class: field.uint(15, 'Class', CLASSES),
});
export const RECORD = header('dns.resp', {
  type: field.uint(16, 'Type', TYPES),
  cache_flush: field.flag('Flushes caches'),
  class: field.uint(15, 'Class', CLASSES),
  ttl: field.uint(32, 'Time to live', seconds),
  len: field.uint(16, 'Data length'),
});

export const POINTER = 0xc0;
export const LONGEST_NAME = 255;
/** What `spellName` gives in place of a length. */
export const NameFault = { cutOff: -1, endless: -2 } as const;
const DOT = 46;

/** Where the name at `at` ends, which is past `end` if it is cut off. */
export function skipName(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && bytes[at] !== 0) {
    if (bytes[at] >= POINTER) return at + 2;
    at += bytes[at] + 1;
  }
  return at + 1;
}

/** Holds the name that was last spelled. */
export const spelling = new Uint8Array(2 * LONGEST_NAME);

/** Writes the name at `at`, of the message that starts at `message`, into `spelling`. Returns its length. */
export function spellName(bytes: Uint8Array, message: number, at: number, end: number): number {
  let spelled = 0;
  // Pointers spend from the same budget as labels, which ends loops.
  for (let spent = 0; spent <= LONGEST_NAME; spent++) {
    if (at >= end) return NameFault.cutOff;
    const length = bytes[at];
    if (length === 0) return Math.max(spelled - 1, 0);
    if (length >= POINTER) {
      at = at + 1 < end ? message + (((length & ~POINTER) << 8) | bytes[at + 1]) : end;
    } else {
      if (at + length >= end) return NameFault.cutOff;
      for (let i = 1; i <= length; i++) spelling[spelled++] = bytes[at + i];
      spelling[spelled++] = DOT;
      at += 1 + length;
      spent += length;
    }
  }
  return NameFault.endless;
}
