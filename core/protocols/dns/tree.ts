import {
  CUT_SHORT,
  type Cursor,
  flag,
  hex,
  Malformed,
  nameIn,
  type Names,
  seconds,
  textOf,
} from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const OPT = 41;
const TYPES: Names = {
  1: 'A',
  2: 'NS',
  5: 'CNAME',
  6: 'SOA',
  12: 'PTR',
  13: 'HINFO',
  15: 'MX',
  16: 'TXT',
  28: 'AAAA',
  33: 'SRV',
  35: 'NAPTR',
  [OPT]: 'OPT',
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
const OPERATIONS: Names = { 0: 'Query', 2: 'Status', 4: 'Notify', 5: 'Update' };
const RESULTS: Names = {
  0: 'No error',
  1: 'Format error',
  2: 'Server failure',
  3: 'No such name',
  4: 'Not implemented',
  5: 'Refused',
};
const LONGEST_NAME = 255;
const DOT = 46;
/** Where a name's labels are gathered, since decoding each by itself is slow. */
const spelling = new Uint8Array(2 * LONGEST_NAME);

/** One message, which compressed names point into. */
class Message {
  private readonly bytes: Uint8Array;
  private readonly start: number;

  constructor(private readonly cursor: Cursor) {
    this.bytes = cursor.rest;
    this.start = cursor.position;
  }

  name(fieldName: string, label: string): string {
    const { bytes, cursor } = this;
    let spelled = 0;
    const first = cursor.position - this.start;
    let size: number | undefined;
    // Pointers spend from the same budget as labels, which ends loops.
    for (let at = first, spent = 0; spent <= LONGEST_NAME; spent++) {
      if (at >= bytes.length) throw CUT_SHORT;
      const length = bytes[at];
      if (length === 0) {
        const name = spelled > 0 ? textOf(spelling.subarray(0, spelled - 1)) : '<Root>';
        cursor.add(cursor.take(size ?? at + 1 - first).length, fieldName, label, name);
        return name;
      }
      if (length >= 0xc0) {
        size ??= at + 2 - first;
        at = at + 1 < bytes.length ? ((length & 0x3f) << 8) | bytes[at + 1] : bytes.length;
      } else {
        for (let i = 1; i <= length; i++) spelling[spelled++] = bytes[at + i];
        spelling[spelled++] = DOT;
        at += 1 + length;
        spent += length;
      }
    }
    throw new Malformed('a name is too long or points to itself');
  }

  question(): string {
    const { cursor } = this;
    return cursor.group('', 'Question', () => {
      const name = this.name('dns.qry.name', 'Name');
      const type = cursor.uint(2, 'dns.qry.type', 'Type', TYPES);
      cursor.bits(2, [0x7fff, 'dns.qry.class', 'Class', { 1: 'Internet' }]);
      return `${nameIn(TYPES, type, 'Type')} ${name}`;
    });
  }

  /** Returns the record without its owner's name. */
  record(label: string): string {
    const { cursor } = this;
    let data = '';
    cursor.group('', label, (record) => {
      const name = this.name('dns.resp.name', 'Name');
      const type = cursor.uint(2, 'dns.resp.type', 'Type', TYPES);
      // Wireshark splits the name of a service into three fields of other names.
      if (type === 33) record.children[0].name = '';
      if (type === OPT) {
        cursor.uint(2, '', 'UDP payload size');
        cursor.uint(4, '', 'Extended code, version and flags', hex);
      } else {
        cursor.bits(2, [0x7fff, 'dns.resp.class', 'Class', { 1: 'Internet' }]);
        cursor.uint(4, 'dns.resp.ttl', 'Time to live', seconds);
      }
      const value = cursor.within(cursor.uint(2, 'dns.resp.len', 'Data length'), () => this.data(type));
      data = `${nameIn(TYPES, type, 'Type')} ${value}`.trim();
      return `${name} ${data}`;
    });
    return data;
  }

  private data(type: number): string {
    const { cursor } = this;
    switch (cursor.remaining > 0 && TYPES[type]) {
      case 'A':
        return cursor.address(4, 'dns.a', 'Address');
      case 'AAAA':
        return cursor.address(16, 'dns.aaaa', 'Address');
      case 'NS':
        return this.name('dns.ns', 'Name server');
      case 'CNAME':
        return this.name('dns.cname', 'Canonical name');
      case 'PTR':
        return this.name('dns.ptr.domain_name', 'Domain name');
      case 'MX':
        return `${cursor.uint(2, 'dns.mx.preference', 'Preference')} ${this.name('dns.mx.mail_exchange', 'Exchange')}`;
      case 'TXT':
        return cursor.repeat(() => cursor.text(cursor.uint(1, 'dns.txt.length', 'Length'), 'dns.txt', 'Text'))[0];
      case 'SRV':
        return this.service();
      case 'SOA':
        return this.startOfAuthority();
      default:
        return '';
    }
  }

  private service(): string {
    this.cursor.uint(2, 'dns.srv.priority', 'Priority');
    this.cursor.uint(2, 'dns.srv.weight', 'Weight');
    const port = this.cursor.uint(2, 'dns.srv.port', 'Port');
    return `${this.name('dns.srv.target', 'Target')}:${port}`;
  }

  private startOfAuthority(): string {
    const server = this.name('dns.soa.mname', 'Primary server');
    this.name('dns.soa.rname', 'Mailbox');
    this.cursor.uint(4, 'dns.soa.serial_number', 'Serial number');
    this.cursor.uint(4, 'dns.soa.refresh_interval', 'Refresh', seconds);
    this.cursor.uint(4, 'dns.soa.retry_interval', 'Retry', seconds);
    this.cursor.uint(4, 'dns.soa.expire_limit', 'Expiry', seconds);
    this.cursor.uint(4, 'dns.soa.minimum_ttl', 'Minimum time to live', seconds);
    return server;
  }
}

function readFlags(cursor: Cursor): string {
  const isResponse = cursor.peek(1) >= 0x80;
  // Wireshark has no field for bits that mean nothing in a query, and LLMNR gives some another meaning.
  const ifResponse = (name: string): string => (isResponse ? name : '');
  const ifDns = (name: string): string => (cursor.root.children.at(-1)?.name === 'llmnr' ? '' : name);
  const [, operation, , , , , result] = cursor.bits(
    2,
    [0x8000, 'dns.flags.response', 'Response', flag],
    [0x7800, 'dns.flags.opcode', 'Operation', OPERATIONS],
    [0x0400, ifDns(ifResponse('dns.flags.authoritative')), 'Authoritative', flag],
    [0x0200, 'dns.flags.truncated', 'Truncated', flag],
    [0x0100, ifDns('dns.flags.recdesired'), 'Recursion desired', flag],
    [0x0080, ifDns(ifResponse('dns.flags.recavail')), 'Recursion available', flag],
    [0x000f, ifResponse('dns.flags.rcode'), 'Result', RESULTS],
  );
  if (!isResponse) return nameIn(OPERATIONS, operation, 'Operation');
  return result === 0 ? 'Response' : `Response (${nameIn(RESULTS, result, 'Error')})`;
}

function readMessage(cursor: Cursor, line: Headline): void {
  const message = new Message(cursor);
  const id = cursor.uint(2, 'dns.id', 'Transaction ID', hex);
  line.tone = (cursor.peek(2) & 0x800f) > 0x8000 ? 'problem' : 'naming';
  summarize(cursor, line, `${cursor.group('dns.flags', 'Flags', () => readFlags(cursor))} ${hex(id)}`);
  const questions = cursor.uint(2, 'dns.count.queries', 'Questions');
  const answers = cursor.uint(2, 'dns.count.answers', 'Answers');
  const authorities = cursor.uint(2, 'dns.count.auth_rr', 'Authority records');
  const additions = cursor.uint(2, 'dns.count.add_rr', 'Additional records');
  const extend = (text: string): void => summarize(cursor, line, line.summary + text);
  for (let i = 0; i < questions; i++) extend(`${i === 0 ? '' : ','} ${message.question()}`);
  for (let i = 0; i < answers; i++) extend(`${i === 0 ? ' →' : ','} ${message.record('Answer')}`);
  for (let i = 0; i < authorities; i++) message.record('Authority');
  for (let i = 0; i < additions; i++) message.record('Additional');
}

export const dns: Protocol = { name: 'dns', column: 'DNS', title: 'Domain Name System', dissect: readMessage };
export const mdns: Protocol = { ...dns, name: 'mdns', column: 'mDNS', title: 'Multicast DNS' };
export const llmnr: Protocol = { ...dns, name: 'llmnr', column: 'LLMNR', title: 'Link-local name resolution' };

export const dnsOverTcp: Protocol = {
  ...dns,
  dissect: (cursor, line) => cursor.within(cursor.uint(2, 'dns.length', 'Length'), () => readMessage(cursor, line)),
};

/** Tells the start of a message from the middle of one: nearly all have exactly one question. */
export const startsDnsOverTcp = (cursor: Cursor): boolean => cursor.remaining >= 14 && cursor.peek(2, 6) === 1;
