import { field, fields, type FieldSpec, header } from '../../decode/fields/catalogue.ts';
import { CUT_SHORT, type Cursor, Malformed } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { noteRequest, noteResponse } from '../../decode/fields/links.ts';
import { hex, nameIn, seconds } from '../../decode/fields/meanings.ts';
import { Measure, summarize, type Tree, tree } from '../../decode/fields/protocol.ts';
import {
  HEADER,
  NameFault,
  OPERATIONS,
  PREFIX,
  QUESTION,
  RECORD,
  RESULTS,
  skipName,
  spelling,
  spellName,
  Type,
  TYPES,
} from './message.ts';

const DNS = fields('dns', {
  length: field.uint(16, 'Length'),
  'qry.name': field.text('Name asked for'),
  'qry.name.len': field.number('Name length'),
  'count.labels': field.number('Labels'),
  'resp.name': field.text('Name of a record'),
  _service: field.text('Name'),
  a: field.ipv4('Address'),
  aaaa: field.ipv6('Address'),
  ns: field.text('Name server'),
  cname: field.text('Canonical name'),
  'ptr.domain_name': field.text('Domain name'),
  'mx.preference': field.uint(16, 'Preference'),
  'mx.mail_exchange': field.text('Exchange'),
  'txt.length': field.uint(8, 'Length'),
  txt: field.text('Text'),
  'srv.target': field.text('Target'),
  'soa.mname': field.text('Primary server'),
  'soa.rname': field.text('Mailbox'),
  'opt.code': field.uint(16, 'Option', { 8: 'Client subnet', 10: 'Cookie', 12: 'Padding', 15: 'Extended error' }),
  'opt.len': field.uint(16, 'Option length'),
  'opt.data': field.bytes('Option data'),
  response_in: field.laterFrame('Response in frame', 'dns.response_to'),
  response_to: field.earlierFrame('Query in frame'),
  time: field.duration('Response time'),
  retransmission: field.flag('Sent before'),
  retransmit_request: field.marker('Repeats a query'),
  retransmit_response: field.marker('Repeats a response'),
  unsolicited: field.flag('Answers no query'),
});
const LINKS = {
  request: DNS.response_to,
  response: DNS.response_in,
  time: DNS.time,
  repeated: DNS.retransmission,
  repeatedRequest: DNS.retransmit_request,
  repeatedResponse: DNS.retransmit_response,
};

/** What RFC 6891 puts in place of a record's class and time to live. */
const EXTENSION = header('dns', {
  'resp.type': RECORD.type.shape,
  'rr.udp_payload_size': field.uint(16, 'UDP payload size'),
  'resp.ext_rcode': field.uint(8, 'Extended result'),
  'resp.edns0_version': field.uint(8, 'EDNS version'),
  'resp.z.do': field.flag('Accepts DNSSEC'),
  _reserved: field.unused(15),
  'resp.len': RECORD.len.shape,
});
const SERVICE = header('dns.srv', {
  priority: field.uint(16, 'Priority'),
  weight: field.uint(16, 'Weight'),
  port: field.uint(16, 'Port'),
});
const AUTHORITY = header('dns.soa', {
  serial_number: field.uint(32, 'Serial number'),
  refresh_interval: field.uint(32, 'Refresh', seconds),
  retry_interval: field.uint(32, 'Retry', seconds),
  expire_limit: field.uint(32, 'Expiry', seconds),
  minimum_ttl: field.uint(32, 'Minimum time to live', seconds),
});
const NAMED_DATA: Record<string, FieldSpec | undefined> = { NS: DNS.ns, CNAME: DNS.cname, PTR: DNS['ptr.domain_name'] };
const ROOT = Buffer.from('<Root>');

/** One message, which compressed names point into. */
class Message {
  private readonly start: number;
  private readonly end: number;

  constructor(
    private readonly cursor: Cursor,
    private readonly leftOut: readonly FieldSpec[],
  ) {
    this.start = cursor.position;
    this.end = cursor.end;
  }

  question(): string {
    const { cursor } = this;
    const name = this.name(DNS['qry.name']);
    const type = QUESTION.type.in(cursor.bytes, cursor.header(QUESTION, this.leftOut));
    return `${nameIn(TYPES, type, 'Type')} ${name}`;
  }

  /** Returns the record without its owner's name. */
  record(label: string): string {
    const { cursor } = this;
    let data = '';
    cursor.group(label, () => {
      const afterName = skipName(cursor.bytes, cursor.position, cursor.end);
      const type = afterName + 2 <= cursor.end ? RECORD.type.in(cursor.bytes, afterName) : 0;
      // Wireshark splits the name of a service into three fields of other names.
      const name = this.name(type === Type.srv ? DNS._service : DNS['resp.name']);
      const start = cursor.header(type === Type.opt ? EXTENSION : RECORD, this.leftOut);
      const value = cursor.within(RECORD.len.in(cursor.bytes, start), () => this.data(type));
      data = `${nameIn(TYPES, type, 'Type')} ${value}`.trim();
      return `${name} ${data}`;
    });
    return data;
  }

  private name(spec: FieldSpec): string {
    const { cursor } = this;
    const { bytes, position } = cursor;
    const length = spellName(bytes, this.start, position, this.end);
    if (length === NameFault.endless) throw new Malformed('a name is too long or points to itself');
    if (length === NameFault.cutOff) throw CUT_SHORT;
    const size = skipName(bytes, position, this.end) - position;
    cursor.pass(size);
    const line = cursor.needs(spec) ? cursor.add(spec, size, length > 0 ? spelling.slice(0, length) : ROOT) : undefined;
    if (spec === DNS['qry.name']) {
      cursor.note(DNS['qry.name.len'], length);
      if (cursor.needs(DNS['count.labels']))
        cursor.note(DNS['count.labels'], spelling.subarray(0, length).filter((octet) => octet === 46).length + 1);
    }
    return line?.text ?? '';
  }

  private data(type: number): string {
    const { cursor } = this;
    const kind = cursor.remaining > 0 ? TYPES[type] : '';
    switch (kind) {
      case 'A':
        return cursor.read(DNS.a);
      case 'AAAA':
        return cursor.read(DNS.aaaa);
      case 'MX':
        return `${cursor.uint(DNS['mx.preference'])} ${this.name(DNS['mx.mail_exchange'])}`;
      case 'TXT':
        return cursor.repeat(() => cursor.read(DNS.txt, cursor.uint(DNS['txt.length'])))[0];
      case 'SRV': {
        const port = SERVICE.port.in(cursor.bytes, cursor.header(SERVICE));
        return `${this.name(DNS['srv.target'])}:${port}`;
      }
      case 'SOA': {
        const [server] = [this.name(DNS['soa.mname']), this.name(DNS['soa.rname']), cursor.header(AUTHORITY)];
        return server;
      }
      case 'OPT':
        cursor.repeat(() => [cursor.uint(DNS['opt.code']), cursor.read(DNS['opt.data'], cursor.uint(DNS['opt.len']))]);
        return '';
      default:
        return NAMED_DATA[kind] ? this.name(NAMED_DATA[kind]) : '';
    }
  }
}

const flags = (...names: string[]): FieldSpec[] =>
  HEADER.inOrder.filter(({ name }) => names.includes(name.slice('dns.flags.'.length)));
const ONLY_IN_RESPONSES = flags('authoritative', 'recavail', 'rcode');
const ONLY_IN_MULTICAST = [QUESTION.qu, RECORD.cache_flush];

function kindOf(bytes: Uint8Array, start: number): string {
  const result = HEADER['flags.rcode'].in(bytes, start);
  if (!HEADER['flags.response'].in(bytes, start))
    return nameIn(OPERATIONS, HEADER['flags.opcode'].in(bytes, start), 'Operation');
  return result === 0 ? 'Response' : `Response (${nameIn(RESULTS, result, 'Error')})`;
}

/** `leftOut` are the bits that mean nothing, or something else, in this one of the three protocols. */
function messageReader(leftOut: readonly FieldSpec[]): (cursor: Cursor, line: Headline) => void {
  const leftOutOfQueries = [...leftOut, ...ONLY_IN_RESPONSES];
  const leftOutOfPlainQueries = [...leftOutOfQueries, ...flags('authenticated')];
  return (cursor, line) => {
    const { bytes } = cursor;
    const message = new Message(cursor, leftOut);
    const isResponse = cursor.peek(1, 2) >= 0x80;
    const isAuthenticated = cursor.remaining > 3 && HEADER['flags.authenticated'].in(bytes, cursor.position) === 1;
    const start = cursor.header(
      HEADER,
      isResponse ? leftOut : isAuthenticated ? leftOutOfQueries : leftOutOfPlainQueries,
    );
    const id = HEADER.id.in(bytes, start);
    line.tone = isResponse && HEADER['flags.rcode'].in(bytes, start) !== 0 ? 'problem' : 'naming';
    if (cursor.isShown) summarize(cursor, line, `${kindOf(bytes, start)} ${hex(id)}`);
    if (!isResponse) noteRequest(cursor, LINKS, id);
    else if (!noteResponse(cursor, LINKS, id)) cursor.note(DNS.unsolicited);
    if (cursor.onlyRemembers) return;
    const [questions, answers, authorities, additions] = HEADER.inOrder
      .slice(-4)
      .map((count) => count.in(bytes, start));
    const extend = (text: string): void => summarize(cursor, line, line.summary + text);
    for (let i = 0; i < questions; i++)
      extend(`${i === 0 ? '' : ','} ${cursor.group('Question', () => message.question())}`);
    for (let i = 0; i < answers; i++) extend(`${i === 0 ? ' →' : ','} ${message.record('Answer')}`);
    for (let i = 0; i < authorities; i++) message.record('Authority');
    for (let i = 0; i < additions; i++) message.record('Additional');
  };
}

const variant = (name: string, column: string, title: string, leftOut: FieldSpec[]): Tree =>
  tree({ name, column, title, yields: ['dns'], dissect: messageReader(leftOut) });

export const dns = variant('dns', 'DNS', 'Domain Name System', ONLY_IN_MULTICAST);
export const mdns = variant('mdns', 'mDNS', 'Multicast DNS', []);
export const llmnr = variant('llmnr', 'LLMNR', 'Link-local name resolution', [
  ...ONLY_IN_MULTICAST,
  ...flags('authoritative', 'recdesired', 'recavail', 'z', 'authenticated', 'checkdisable'),
]);

export const dnsOverTcp = tree({
  ...dns,
  measure: (bytes, start, end) =>
    end - start < PREFIX ? Measure.needsMore : PREFIX + DNS.length.numberAt(bytes, start),
  dissect: (cursor, line) => void cursor.within(cursor.uint(DNS.length), () => dns.dissect(cursor, line)),
});

/** Tells the start of a message from the middle of one: nearly all have exactly one question. A length may come alone. */
export const startsDnsOverTcp = (cursor: Cursor): boolean =>
  cursor.remaining >= 14 ? cursor.peek(2, 6) === 1 : cursor.past !== undefined;
