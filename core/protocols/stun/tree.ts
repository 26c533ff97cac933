import { field, fields, type FieldSpec, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { noteRequest, noteResponse } from '../../decode/fields/links.ts';
import { hex, hexNamed, nameIn, seconds } from '../../decode/fields/meanings.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { FRAMING, HEADER, startsMessage } from './message.ts';

const METHODS: Names = {
  1: 'Binding',
  3: 'Allocate',
  4: 'Refresh',
  6: 'Send',
  7: 'Data',
  8: 'Create permission',
  9: 'Bind channel',
};
const [REQUEST, INDICATION, SUCCESS, ERROR] = [0x00, 0x01, 0x10, 0x11];
const CLASSES: Names = { [REQUEST]: 'request', [INDICATION]: 'indication', [SUCCESS]: 'success', [ERROR]: 'error' };
const ERROR_CODE = 9;
/** The first attribute in Microsoft's TURN, which follows a draft that had no padding. */
const DRAFT_COOKIE = 0x0f;
const ADDRESSES: Names = { 1: 'Mapped address', 0x8023: 'Other server', 0x802b: 'Origin', 0x802c: 'Other address' };
/** These are combined with the cookie and the ID, so that no NAT rewrites them. */
const MASKED_ADDRESSES: Names = { 0x12: 'Peer address', 0x16: 'Relayed address', 0x20: 'Mapped address' };

const STUN = fields('stun', {
  'type.class': field.number('Class', hexNamed(CLASSES)),
  'type.method': field.number('Method', hexNamed(METHODS)),
  tcp_frame_length: field.uint(16, 'Frame length'),
  'att.type': field.uint(16, 'Type', hex),
  'att.length': field.uint(16, 'Length'),
  'att.family': field.uint(8, 'Family', { 1: 'IPv4', 2: 'IPv6' }),
  'att.port': field.uint(16, 'Port'),
  'att.ipv4': field.ipv4('Address'),
  'att.ipv6': field.ipv6('Address'),
  'att.username': field.text('User'),
  'att.hmac': field.bytes('Integrity check'),
  'att.error.class': field.uint(8, 'Hundreds'),
  'att.error': field.uint(8, 'Number'),
  'att.error.reason': field.text('Reason'),
  'att.lifetime': field.uint(32, 'Lifetime', seconds),
  'att.realm': field.text('Realm'),
  'att.nonce': field.text('Nonce'),
  'att.priority': field.uint(32, 'Priority'),
  'att.software': field.text('Software'),
  'att.crc32': field.uint(32, 'Fingerprint', hex),
  'att.tie-breaker': field.bytes('Tie breaker'),
  'response-to': field.earlierFrame('Request in frame'),
  'response-in': field.laterFrame('Response in frame', 'stun.response-to'),
  time: field.duration('Response time'),
});
const LINKS = { request: STUN['response-to'], response: STUN['response-in'], time: STUN.time };

/** The attributes that are one value. */
const VALUES: Readonly<Record<number, FieldSpec | undefined>> = {
  0x06: STUN['att.username'],
  0x08: STUN['att.hmac'],
  0x0d: STUN['att.lifetime'],
  0x14: STUN['att.realm'],
  0x15: STUN['att.nonce'],
  0x24: STUN['att.priority'],
  0x8022: STUN['att.software'],
  0x8028: STUN['att.crc32'],
  0x8029: STUN['att.tie-breaker'],
  0x802a: STUN['att.tie-breaker'],
};

function readAddress(cursor: Cursor, mask: Uint8Array): string {
  cursor.pass(1);
  const spec = cursor.uint(STUN['att.family']) === 1 ? STUN['att.ipv4'] : STUN['att.ipv6'];
  const unmask = (length: number): Uint8Array =>
    Uint8Array.from(cursor.take(length), (octet, i) => octet ^ (mask[i] ?? 0));
  const port = STUN['att.port'].numberAt(unmask(2), 0);
  cursor.add(STUN['att.port'], 2, port);
  const address = unmask(spec.size);
  cursor.add(spec, spec.size, address);
  return `${formatAddress(address)} port ${port}`;
}

function readValue(cursor: Cursor, type: number, mask: Uint8Array): string | undefined {
  const spec = VALUES[type];
  if (spec) return cursor.read(spec, spec.size || cursor.remaining);
  if (type in ADDRESSES || type in MASKED_ADDRESSES)
    return readAddress(cursor, mask.subarray(0, type in ADDRESSES ? 0 : undefined));
  if (type !== ERROR_CODE) return undefined;
  cursor.pass(2);
  const code = 100 * cursor.uint(STUN['att.error.class']) + cursor.uint(STUN['att.error']);
  return `${code} ${cursor.read(STUN['att.error.reason'], cursor.remaining)}`;
}

function readAttribute(cursor: Cursor, mask: Uint8Array, isPadded: boolean, said: string[]): void {
  const type = cursor.peek(2);
  const name = VALUES[type]?.label ?? ADDRESSES[type] ?? MASKED_ADDRESSES[type];
  const text = cursor.group(name ?? (type === ERROR_CODE ? 'Error' : `Attribute ${hex(type)}`), () => {
    cursor.uint(STUN['att.type']);
    const length = cursor.uint(STUN['att.length']);
    const value = cursor.within(length, () => readValue(cursor, type, mask));
    if (isPadded) cursor.pass(Math.min(-length & 3, cursor.remaining));
    return value;
  });
  if (type === ERROR_CODE || type in MASKED_ADDRESSES) said.push(text);
}

const isFramed = (bytes: Uint8Array, at: number, end: number): boolean =>
  !startsMessage(bytes, at, end) && startsMessage(bytes, at + FRAMING, end);

export const stun = tree({
  name: 'stun',
  column: 'STUN',
  title: 'Session Traversal Utilities for NAT',
  measure(bytes, start, end) {
    const at = isFramed(bytes, start, end) ? start + FRAMING : start;
    return startsMessage(bytes, at, end) ? at - start + HEADER.octets + HEADER.length.in(bytes, at) : Measure.noMessage;
  },
  dissect(cursor, line) {
    const { bytes } = cursor;
    if (isFramed(bytes, cursor.position, cursor.end)) cursor.uint(STUN.tcp_frame_length);
    const start = cursor.header(HEADER);
    const type = HEADER.type.in(bytes, start);
    // The two bits of the class lie among those of the method.
    const [kind, method] = [(type >> 4) & 0x11, (type & 0xf) | ((type >> 1) & 0x70) | ((type >> 2) & 0xf80)];
    cursor.note(STUN['type.class'], kind);
    cursor.note(STUN['type.method'], method);
    const mask = bytes.subarray(start + HEADER.cookie.offset, start + HEADER.octets);
    const id = HEADER.cookie.numberAt(mask, 8) ^ HEADER.cookie.numberAt(mask, 12);
    if (kind !== INDICATION) (kind === REQUEST ? noteRequest : noteResponse)(cursor, LINKS, id);
    const said = [`${nameIn(METHODS, method, 'Method')} ${CLASSES[kind]}`];
    const isPadded = cursor.remaining < 2 || cursor.peek(2) !== DRAFT_COOKIE;
    try {
      cursor.within(HEADER.length.in(bytes, start), () =>
        cursor.repeat(() => readAttribute(cursor, mask, isPadded, said)),
      );
    } finally {
      summarize(cursor, line, said.join(', '));
    }
  },
});
