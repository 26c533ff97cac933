import { field, fields, type FieldSpec } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Field } from '../../decode/fields/field.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf } from '../../decode/fields/spelling.ts';
import { latin1 } from '../../decode/readers/text.ts';
import { payloadAt } from '../common/accepts.ts';
import { previewParts, readWithParts, unreadText } from '../common/lines.ts';
import { withinLine } from '../common/payload.ts';
import { startsSip } from './message.ts';
import { readDescription } from './sdp.ts';

/** The headers that have a field of their name, and after a colon the letter that may stand for them. */
const HEADER_NAMES =
  'Accept Allow Allow-Events:u Authorization Call-ID:i Contact:m Content-Length:l Content-Type:c CSeq Date Diversion ' +
  'Event:o Expires From:f Max-Forwards P-Asserted-Identity P-Associated-URI Proxy-Authenticate Proxy-Authorization ' +
  'Reason Record-Route Refer-To:r Require Route Server Session-Expires:x Subject:s Subscription-State Supported:k To:t ' +
  'User-Agent Via:v Warning WWW-Authenticate';
const NUMERIC = ['Content-Length', 'Expires', 'Max-Forwards'];

const HEADERS = new Map(
  HEADER_NAMES.split(' ').flatMap((entry) => {
    const names = entry.split(':');
    const [name] = names;
    const spec = fields('sip', { [name]: NUMERIC.includes(name) ? field.number(name) : field.text(name) })[name];
    return names.map((each): [string, FieldSpec] => [each.toLowerCase(), spec]);
  }),
);

const SIP = fields('sip', {
  'Request-Line': field.text('Request'),
  Method: field.text('Method'),
  'r-uri': field.text('Target'),
  'Status-Line': field.text('Response'),
  'Status-Code': field.number('Status'),
  'CSeq.seq': field.number('Number'),
  'CSeq.method': field.text('Method'),
  'Via.transport': field.text('Transport'),
  'Via.sent-by.address': field.text('Sent by'),
  'Via.sent-by.port': field.number('Port'),
  'Via.branch': field.text('Branch'),
  'from.addr': field.text('Address'),
  'from.tag': field.text('Tag'),
  'to.addr': field.text('Address'),
  'to.tag': field.text('Tag'),
  'contact.uri': field.text('Address'),
  'auth.username': field.text('User'),
  'auth.realm': field.text('Realm'),
  msg_hdr: field.text('All headers'),
  msg_body: field.marker('Body'),
  _header: field.text('Header'),
});

const uriFields = (name: string): FieldSpec[] =>
  Object.values(
    fields(`sip.${name}`, { user: field.text('User'), host: field.text('Host'), port: field.text('Port') }),
  );
const [TARGET, FROM, TO, CONTACT] = ['r-uri', 'from', 'to', 'contact'].map(uriFields);
const URI = /sips?:(?:([^@>\s:]+)(?::[^@>\s]*)?@)?(\[[^\]]*\]|[^:;>?\s]+)(?::(\d+))?/di;

function previewAddress(cursor: Cursor, whole: FieldSpec, parts: FieldSpec[], tag?: FieldSpec): void {
  if (!previewParts(cursor, /^[^<]*<([^>]*)>/d, whole)) previewParts(cursor, /^(\w+:[^;\s]*)/d, whole);
  previewParts(cursor, URI, ...parts);
  if (tag) previewParts(cursor, /;\s?tag=([^;\s]+)/di, tag);
}

function previewValue(cursor: Cursor, name: string): void {
  if (name === 'From') previewAddress(cursor, SIP['from.addr'], FROM, SIP['from.tag']);
  else if (name === 'To') previewAddress(cursor, SIP['to.addr'], TO, SIP['to.tag']);
  else if (name === 'Contact') previewAddress(cursor, SIP['contact.uri'], CONTACT);
  else if (name === 'CSeq') previewParts(cursor, /^(\d+)\s+(\S+)/d, SIP['CSeq.seq'], SIP['CSeq.method']);
  else if (name === 'Via') {
    const sentBy = [SIP['Via.transport'], SIP['Via.sent-by.address'], SIP['Via.sent-by.port']];
    previewParts(cursor, /^SIP\/2\.0\/(\w+)\s+\[?((?<=\[)[^\]]*|[^:;,\s]+)\]?(?::(\d+))?/d, ...sentBy);
    previewParts(cursor, /;branch=([^;,\s]+)/d, SIP['Via.branch']);
  } else if (name.includes('Auth')) {
    previewParts(cursor, /\busername=("[^"]*")/d, SIP['auth.username']);
    previewParts(cursor, /\brealm=("[^"]*")/d, SIP['auth.realm']);
  }
}

/** Returns its field and its value. */
function readHeader(cursor: Cursor): [FieldSpec, string] {
  const [lead = '', name = ''] = /^([\w.-]+)[ \t]*:[ \t]*/.exec(unreadText(cursor)) ?? [];
  const spec = HEADERS.get(name.toLowerCase()) ?? SIP._header;
  cursor.pass(lead.length);
  const value = unreadText(cursor);
  let line: Field | undefined;
  if (spec.type === 'number') {
    const { length } = cursor.take(cursor.remaining);
    if (/^\d+\s*$/.test(value)) line = cursor.add(spec, length, Number(value));
  } else line = readWithParts(cursor, spec, () => previewValue(cursor, spec.label));
  if (line) {
    line.offset -= lead.length;
    line.length += lead.length;
    if (spec === SIP._header) line.label = name || 'Line';
  }
  return [spec, value];
}

function readStartLine(cursor: Cursor): string {
  const { rest } = cursor;
  if (unreadText(cursor, 4) === 'SIP/') {
    readWithParts(cursor, SIP['Status-Line'], () => previewParts(cursor, /^\S+ (\d+)/d, SIP['Status-Code']));
    return textOf(rest.subarray('SIP/2.0 '.length));
  }
  readWithParts(cursor, SIP['Request-Line'], () => {
    previewParts(cursor, /^(\S+) (\S+)/d, SIP.Method, SIP['r-uri']);
    previewParts(cursor, URI, ...TARGET);
  });
  return textOf(rest.subarray(0, -' SIP/2.0'.length));
}

export const acceptsSip = (cursor: Cursor): boolean => startsSip(payloadAt(cursor));

function measure(bytes: Uint8Array, start: number, end: number): number {
  const text = latin1(bytes, start, end);
  if (!/^(SIP\/2\.0 |[A-Z]+ [a-z]+:)/.test(text)) return Measure.noMessage;
  const blank = /\n\r?\n/.exec(text);
  if (!blank) return Measure.needsMore;
  const length = /^(?:content-length|l) *: *(\d{1,6})/im.exec(text.slice(0, blank.index))?.[1] ?? 0;
  return blank.index + blank[0].length + Number(length);
}

export const sip = tree({
  name: 'sip',
  column: 'SIP',
  title: 'Session Initiation Protocol',
  yields: ['sdp', 'rtp', 'rtcp'],
  measure,
  dissect(cursor, line) {
    const summary = withinLine(cursor, () => readStartLine(cursor));
    summarize(cursor, line, summary);
    // Being asked for credentials is part of every call.
    if (/^[4-6]\d\d /.test(summary) && !/^40[17]/.test(summary)) line.tone = 'problem';
    if (!cursor.isShown && cursor.needs(SIP.msg_hdr))
      cursor.preview(SIP.msg_hdr, undefined, /\n\r?\n|$/.exec(unreadText(cursor, Infinity))?.index);
    let type = '';
    while (cursor.remaining > 0) {
      const header = withinLine(cursor, () => (cursor.remaining > 0 ? readHeader(cursor) : undefined));
      if (!header) break;
      if (header[0].label === 'Content-Type') type = header[1].toLowerCase();
    }
    if (cursor.remaining === 0) return;
    cursor.group(SIP.msg_body, () => {
      if (type ? type.startsWith('application/sdp') : /^[a-z]=/.test(unreadText(cursor, 2))) readDescription(cursor);
      else cursor.opaque(cursor.remaining, 'Data');
    });
  },
});
