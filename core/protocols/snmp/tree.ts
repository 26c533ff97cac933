import { field, fields, type FieldSpec, header, type Names } from '../../decode/fields/catalogue.ts';
import { type Cursor, Malformed } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { noteRequest, noteResponse } from '../../decode/fields/links.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf } from '../../decode/fields/spelling.ts';
import { UNNUMBERED } from '../../decode/fields/memory.ts';
import { open } from '../common/asn1.ts';
import { BerError, decodeOid, Tag } from './ber.ts';
import { isConfirmed, PduType, VERSION_3 } from './message.ts';

const VERSIONS: Names = { 0: 'v1', 1: 'v2c', [VERSION_3]: 'v3' };
const PDUS: Names =
  'get-request get-next-request response set-request trap get-bulk-request inform-request snmpV2-trap report'.split(
    ' ',
  );
const ERRORS: Names = (
  'noError tooBig noSuchName badValue readOnly genErr noAccess wrongType wrongLength wrongEncoding wrongValue ' +
  'noCreation inconsistentValue resourceUnavailable commitFailed undoFailed authorizationError notWritable ' +
  'inconsistentName'
).split(' ');
const TRAPS: Names = 'coldStart warmStart linkDown linkUp authenticationFailure egpNeighborLoss specific'.split(' ');
const USM = 3;
const LONGEST_INTEGER = 9;

const SNMP = fields('snmp', {
  version: field.number('Version', VERSIONS),
  community: field.text('Community'),
  msgVersion: field.number('Version', VERSIONS),
  msgID: field.number('Message ID'),
  msgMaxSize: field.number('Maximum size'),
  msgFlags: field.bytes('Flags'),
  msgSecurityModel: field.number('Security model', { [USM]: 'USM' }),
  msgAuthoritativeEngineID: field.bytes('Engine ID'),
  msgAuthoritativeEngineBoots: field.number('Engine boots'),
  msgAuthoritativeEngineTime: field.number('Engine time'),
  msgUserName: field.text('User'),
  msgAuthenticationParameters: field.bytes('Authentication'),
  msgPrivacyParameters: field.bytes('Privacy'),
  encryptedPDU: field.bytes('Encrypted PDU'),
  contextEngineID: field.bytes('Context engine ID'),
  contextName: field.text('Context'),
  data: field.number('PDU', PDUS),
  request_id: field.number('Request ID'),
  error_status: field.number('Error', ERRORS),
  error_index: field.number('Error index'),
  non_repeaters: field.number('Non-repeaters'),
  max_repetitions: field.number('Maximum repetitions'),
  enterprise: field.text('Enterprise'),
  agent_addr: field.ipv4('Agent address'),
  generic_trap: field.number('Generic trap', TRAPS),
  specific_trap: field.number('Specific trap'),
  time_stamp: field.number('Time stamp'),
  variable_bindings: field.number('Bindings'),
  name: field.text('Object'),
  'value.int': field.number('Integer'),
  'value.octets': field.bytes('Octet string'),
  'value.null': field.marker('Null'),
  'value.oid': field.text('Object identifier'),
  'value.ipv4': field.ipv4('IP address'),
  'value.counter': field.number('Counter'),
  'value.g32': field.number('Gauge32'),
  'value.timeticks': field.number('TimeTicks'),
  'value.opaque': field.bytes('Opaque'),
  'value.unk': field.bytes('Value'),
  noSuchObject: field.marker('noSuchObject'),
  noSuchInstance: field.marker('noSuchInstance'),
  endOfMibView: field.marker('endOfMibView'),
  response_in: field.laterFrame('Response in frame', 'snmp.response_to'),
  response_to: field.earlierFrame('Request in frame'),
  time: field.duration('Response time'),
});
const LINKS = { request: SNMP.response_to, response: SNMP.response_in, time: SNMP.time };

const FLAGS = header('snmp.v3.flags', {
  _reserved: field.unused(5),
  report: field.flag('Reportable'),
  crypt: field.flag('Encrypted'),
  auth: field.flag('Authenticated'),
});

const ELEMENTS =
  'get_request get_next_request get_response set_request trap getBulkRequest informRequest snmpV2_trap report'.split(
    ' ',
  );
const PDU_GROUPS = Object.values(
  fields('snmp', Object.fromEntries(ELEMENTS.map((name, type) => [`${name}_element`, field.marker(PDUS[type])]))),
);

const VALUES: Record<number, FieldSpec | undefined> = {
  [Tag.Integer32]: SNMP['value.int'],
  [Tag.OctetString]: SNMP['value.octets'],
  [Tag.Null]: SNMP['value.null'],
  [Tag.ObjectIdentifier]: SNMP['value.oid'],
  [Tag.IpAddress]: SNMP['value.ipv4'],
  [Tag.Counter32]: SNMP['value.counter'],
  [Tag.Gauge32]: SNMP['value.g32'],
  [Tag.TimeTicks]: SNMP['value.timeticks'],
  [Tag.Opaque]: SNMP['value.opaque'],
  [Tag.Counter64]: SNMP['value.counter'],
  [Tag.noSuchObject]: SNMP.noSuchObject,
  [Tag.noSuchInstance]: SNMP.noSuchInstance,
  [Tag.endOfMibView]: SNMP.endOfMibView,
};

const enter = <Result>(cursor: Cursor, read: () => Result): Result => cursor.within(open(cursor), read);

function readNumber(cursor: Cursor, spec: FieldSpec): bigint {
  const isSigned = cursor.peek(1) === Tag.Integer32;
  const bytes = cursor.take(open(cursor));
  if (bytes.length > LONGEST_INTEGER) throw new Malformed('an integer is too long');
  const value = bytes.reduce((sum, octet) => sum * 256n + BigInt(octet), isSigned && bytes[0] >= 0x80 ? -1n : 0n);
  cursor.add(spec, bytes.length, Number(value), spec.shape.meaning ? undefined : String(value));
  return value;
}

const readInteger = (cursor: Cursor, spec: FieldSpec): number => Number(readNumber(cursor, spec));

function oidText(bytes: Uint8Array): string {
  try {
    return bytes.length === 0 ? '' : decodeOid(bytes).join('.');
  } catch (error) {
    throw error instanceof BerError ? new Malformed('an object identifier is unfinished or too long') : error;
  }
}

/** Any element without parts, and its text. */
function readItem(cursor: Cursor, spec: FieldSpec): string {
  if (spec.type === 'number') return String(readNumber(cursor, spec));
  const isOid = cursor.peek(1) === Tag.ObjectIdentifier;
  const bytes = cursor.take(open(cursor));
  const isText = spec === SNMP['value.octets'] && bytes.every((octet) => octet >= 32 && octet < 127);
  const line = cursor.add(
    spec,
    bytes.length,
    isOid ? oidText(bytes) : bytes,
    isText ? `"${textOf(bytes)}"` : undefined,
  );
  return spec.type === 'marker' ? spec.label : (line?.text ?? '');
}

function readBinding(cursor: Cursor): string {
  const name = readItem(cursor, SNMP.name);
  const value = readItem(cursor, VALUES[cursor.peek(1)] ?? SNMP['value.unk']);
  return value === 'Null' ? name : `${name} = ${value}`;
}

/** Reads what comes before the bindings, and returns what the summary should say of it. */
function readPduHeader(cursor: Cursor, pdu: number, line: Headline): string | undefined {
  if (pdu === PduType.trapV1) {
    for (const spec of [SNMP.enterprise, SNMP.agent_addr]) readItem(cursor, spec);
    return TRAPS[[SNMP.generic_trap, SNMP.specific_trap, SNMP.time_stamp].map((spec) => readInteger(cursor, spec))[0]];
  }
  const id = readInteger(cursor, SNMP.request_id);
  if (isConfirmed(pdu)) noteRequest(cursor, LINKS, id);
  else if (pdu === PduType.response) noteResponse(cursor, LINKS, id);
  const numbers =
    pdu === PduType.getBulk ? [SNMP.non_repeaters, SNMP.max_repetitions] : [SNMP.error_status, SNMP.error_index];
  const [error] = numbers.map((spec) => readInteger(cursor, spec));
  if (pdu === PduType.getBulk || error === 0) return undefined;
  line.tone = 'problem';
  return nameIn(ERRORS, error, 'error');
}

function readPdu(cursor: Cursor, line: Headline): string {
  const type = cursor.peek(1) & 0x1f;
  const name = nameIn(PDUS, type, 'PDU');
  cursor.note(SNMP.data, type);
  const contents = cursor.group(PDU_GROUPS[type] ?? name, () =>
    enter(cursor, () => {
      const remark = readPduHeader(cursor, PduType.get + type, line);
      const bindings = enter(cursor, () =>
        cursor.repeat(() => cursor.group('Binding', () => enter(cursor, () => readBinding(cursor)))),
      );
      cursor.note(SNMP.variable_bindings, bindings.length);
      return [remark, ...bindings].filter(Boolean).join(', ');
    }),
  );
  return `${name} ${contents}`;
}

function readUserSecurity(cursor: Cursor): string {
  for (const spec of [SNMP.msgAuthoritativeEngineID, SNMP.msgAuthoritativeEngineBoots, SNMP.msgAuthoritativeEngineTime])
    readItem(cursor, spec);
  return [SNMP.msgUserName, SNMP.msgAuthenticationParameters, SNMP.msgPrivacyParameters].map((spec) =>
    readItem(cursor, spec),
  )[0];
}

function readVersion3(cursor: Cursor, line: Headline): string {
  const model = enter(cursor, () => {
    for (const spec of [SNMP.msgID, SNMP.msgMaxSize]) readItem(cursor, spec);
    enter(cursor, () => [cursor.preview(SNMP.msgFlags), cursor.header(FLAGS)]);
    return readInteger(cursor, SNMP.msgSecurityModel);
  });
  const user = cursor.group('Security', () =>
    enter(cursor, () => (model === USM ? enter(cursor, () => readUserSecurity(cursor)) : undefined)),
  );
  if (cursor.peek(1) !== Tag.Sequence) {
    readItem(cursor, SNMP.encryptedPDU);
    return `encrypted, user ${user}`;
  }
  return enter(cursor, () => {
    for (const spec of [SNMP.contextEngineID, SNMP.contextName]) readItem(cursor, spec);
    return readPdu(cursor, line);
  });
}

/** After a flow's first message, Wireshark begins another conversation, and so another `udp.stream`. */
function renumber(cursor: Cursor): void {
  if (cursor.phase !== 0) return;
  cursor.phase = 1;
  cursor.recall(({ state }) => ((state.stream = UNNUMBERED), []));
}

export const startsSnmp = (cursor: Cursor): boolean => cursor.peek(1) === Tag.Sequence;

export const snmp = tree({
  name: 'snmp',
  column: 'SNMP',
  title: 'Simple Network Management Protocol',
  yields: ['udp'],
  dissect(cursor, line) {
    renumber(cursor);
    enter(cursor, () => {
      const isVersion3 = cursor.peek(1, 2) === VERSION_3;
      const version = readInteger(cursor, isVersion3 ? SNMP.msgVersion : SNMP.version);
      if (!isVersion3) readItem(cursor, SNMP.community);
      const contents = isVersion3 ? readVersion3(cursor, line) : readPdu(cursor, line);
      summarize(cursor, line, `${nameIn(VERSIONS, version, 'version')} ${contents}`);
    });
  },
});
