import { formatAddress } from '../../base/text/addresses.ts';
import { type Cursor, hexOf, Malformed, nameIn, type Names, textOf } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const [INTEGER, OCTET_STRING, OID, SEQUENCE, TRAP_V1, GET_BULK] = [2, 4, 6, 0x30, 4, 5];
const VERSIONS: Names = { 0: 'v1', 1: 'v2c', 3: 'v3' };
const PDUS: Names = {
  0: 'get-request',
  1: 'get-next-request',
  2: 'response',
  3: 'set-request',
  [TRAP_V1]: 'trap',
  [GET_BULK]: 'get-bulk-request',
  6: 'inform-request',
  7: 'snmpV2-trap',
  8: 'report',
};
const ERRORS: Names = (
  'noError tooBig noSuchName badValue readOnly genErr noAccess wrongType wrongLength wrongEncoding wrongValue ' +
  'noCreation inconsistentValue resourceUnavailable commitFailed undoFailed authorizationError notWritable ' +
  'inconsistentName'
).split(' ');
const TRAPS: Names = 'coldStart warmStart linkDown linkUp authenticationFailure egpNeighborLoss specific'.split(' ');
const EMPTY_VALUES: Names = { 5: 'Null', 0x80: 'noSuchObject', 0x81: 'noSuchInstance', 0x82: 'endOfMibView' };
const LONGEST_INTEGER = 9;
/** 128 numbers of 32 bits. */
const LONGEST_OID = 640;

type Convert = (bytes: Uint8Array) => string;

const unsigned: Convert = (bytes) => {
  if (bytes.length > LONGEST_INTEGER) throw new Malformed('an integer is too long');
  return String(bytes.reduce((sum, octet) => sum * 256n + BigInt(octet), 0n));
};
const signed: Convert = (bytes) => String(BigInt.asIntN(8 * bytes.length, BigInt(unsigned(bytes))));

const oid: Convert = (bytes) => {
  if (bytes.length > LONGEST_OID) throw new Malformed('an object identifier is too long');
  const arcs: number[] = [];
  let arc = 0;
  for (const octet of bytes) {
    arc = arc * 128 + (octet & 0x7f);
    if (octet >= 0x80) continue;
    const top = Math.min(Math.floor(arc / 40), 2);
    arcs.push(...(arcs.length === 0 ? [top, arc - 40 * top] : [arc]));
    arc = 0;
  }
  return arcs.join('.');
};

const address: Convert = (bytes) => (bytes.length === 4 ? formatAddress : hexOf)(bytes);

const VALUES: Record<number, readonly [name: string, label: string, convert: Convert] | undefined> = {
  [INTEGER]: ['int', 'Integer', signed],
  [OCTET_STRING]: ['octets', 'Octet string', hexOf],
  [OID]: ['oid', 'Object identifier', oid],
  0x40: ['ipv4', 'IP address', address],
  0x41: ['counter', 'Counter32', unsigned],
  0x42: ['g32', 'Gauge32', unsigned],
  0x43: ['timeticks', 'TimeTicks', unsigned],
  0x44: ['opaque', 'Opaque', hexOf],
  0x46: ['counter', 'Counter64', unsigned],
};

/** Consumes a BER tag and length, and returns the length. */
function readLength(cursor: Cursor): number {
  const [, first] = cursor.take(2);
  if (first < 0x80) return first;
  if (first === 0x80 || first > 0x84) throw new Malformed('a length has a form that SNMP forbids');
  return cursor.take(first & 0x7f).reduce((sum, octet) => sum * 256 + octet, 0);
}

const enter = <Result>(cursor: Cursor, read: () => Result): Result => cursor.within(readLength(cursor), read);

const readItem = (cursor: Cursor, name: string, label: string, convert: Convert): string =>
  cursor.converted(readLength(cursor), `snmp.${name}`, label, convert);

function readInteger(cursor: Cursor, name: string, label: string, names: Names = {}): number {
  const bytes = cursor.take(readLength(cursor));
  const value = Number(signed(bytes));
  cursor.add(bytes.length, `snmp.${name}`, label, value, value in names ? `${names[value]} (${value})` : undefined);
  return value;
}

function readValue(cursor: Cursor): string {
  const tag = cursor.peek(1);
  const bytes = cursor.take(readLength(cursor));
  if (tag in EMPTY_VALUES) return cursor.add(bytes.length, '', 'Value', EMPTY_VALUES[tag]).text;
  const [name, label, convert] = VALUES[tag] ?? ['unk', 'Value', hexOf];
  const isText = tag === OCTET_STRING && bytes.every((octet) => octet >= 32 && octet < 127);
  return cursor.add(
    bytes.length,
    `snmp.value.${name}`,
    label,
    convert(bytes),
    isText ? `"${textOf(bytes)}"` : undefined,
  ).text;
}

function readBinding(cursor: Cursor): string {
  return cursor.group('', 'Binding', () =>
    enter(cursor, () => {
      const name = readItem(cursor, 'name', 'Name', oid);
      const value = readValue(cursor);
      return value === 'Null' ? name : `${name} = ${value}`;
    }),
  );
}

/** Reads what comes before the bindings, and returns what the summary should say of it. */
function readPduHeader(cursor: Cursor, type: number, line: Headline): string | undefined {
  if (type === TRAP_V1) {
    readItem(cursor, 'enterprise', 'Enterprise', oid);
    readItem(cursor, 'agent_addr', 'Agent address', address);
    const trap = readInteger(cursor, 'generic_trap', 'Generic trap', TRAPS);
    readInteger(cursor, 'specific_trap', 'Specific trap');
    readItem(cursor, 'time_stamp', 'Time stamp', unsigned);
    return TRAPS[trap];
  }
  readInteger(cursor, 'request_id', 'Request ID');
  if (type === GET_BULK) {
    readInteger(cursor, 'non_repeaters', 'Non-repeaters');
    readInteger(cursor, 'max_repetitions', 'Maximum repetitions');
    return undefined;
  }
  const error = readInteger(cursor, 'error_status', 'Error', ERRORS);
  readInteger(cursor, 'error_index', 'Error index');
  if (error === 0) return undefined;
  line.tone = 'problem';
  return nameIn(ERRORS, error, 'error');
}

function readPdu(cursor: Cursor, line: Headline): string {
  const type = cursor.peek(1) & 0x1f;
  const name = nameIn(PDUS, type, 'PDU');
  const contents = cursor.group('', name, () =>
    enter(cursor, () => {
      const remark = readPduHeader(cursor, type, line);
      const bindings = enter(cursor, () => cursor.repeat(() => readBinding(cursor)));
      return [remark, ...bindings].filter(Boolean).join(', ');
    }),
  );
  return `${name} ${contents}`;
}

function readUserSecurity(cursor: Cursor): string {
  readItem(cursor, 'msgAuthoritativeEngineID', 'Engine ID', hexOf);
  readInteger(cursor, 'msgAuthoritativeEngineBoots', 'Engine boots');
  readInteger(cursor, 'msgAuthoritativeEngineTime', 'Engine time');
  const user = readItem(cursor, 'msgUserName', 'User', textOf);
  readItem(cursor, 'msgAuthenticationParameters', 'Authentication', hexOf);
  readItem(cursor, 'msgPrivacyParameters', 'Privacy', hexOf);
  return user;
}

function readVersion3(cursor: Cursor, line: Headline): string {
  const model = enter(cursor, () => {
    readInteger(cursor, 'msgID', 'Message ID');
    readInteger(cursor, 'msgMaxSize', 'Maximum size');
    readItem(cursor, 'msgFlags', 'Flags', hexOf);
    return readInteger(cursor, 'msgSecurityModel', 'Security model', { 3: 'USM' });
  });
  const user = cursor.group('', 'Security', () =>
    enter(cursor, () => (model === 3 ? enter(cursor, () => readUserSecurity(cursor)) : undefined)),
  );
  if (cursor.peek(1) !== SEQUENCE) {
    readItem(cursor, 'encryptedPDU', 'Encrypted PDU', hexOf);
    return `encrypted, user ${user}`;
  }
  return enter(cursor, () => {
    readItem(cursor, 'contextEngineID', 'Context engine ID', hexOf);
    readItem(cursor, 'contextName', 'Context', textOf);
    return readPdu(cursor, line);
  });
}

export const startsSnmp = (cursor: Cursor): boolean => cursor.peek(1) === SEQUENCE;

export const snmp: Protocol = {
  name: 'snmp',
  column: 'SNMP',
  title: 'Simple Network Management Protocol',
  dissect(cursor, line) {
    enter(cursor, () => {
      const isVersion3 = cursor.peek(1, 2) === 3;
      const version = readInteger(cursor, isVersion3 ? 'msgVersion' : 'version', 'Version', VERSIONS);
      if (!isVersion3) readItem(cursor, 'community', 'Community', textOf);
      const contents = isVersion3 ? readVersion3(cursor, line) : readPdu(cursor, line);
      summarize(cursor, line, `${nameIn(VERSIONS, version, 'version')} ${contents}`);
    });
  },
};
