import { field, fields, header, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { nameIn, octets, seconds } from '../../decode/fields/meanings.ts';
import { summarize, textIn, tree } from '../../decode/fields/protocol.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { ICMPV6_HEADER, TYPES_V6, V6 } from './message.ts';
import { echoLinks, readEcho, readHeader } from './tree.ts';

const [FIRST_DISCOVERY, LAST_DISCOVERY] = [133, 137];
const CODES: Record<number, Names | undefined> = {
  [V6.unreachable]: { 0: 'no route', 1: 'prohibited', 2: 'beyond scope', 3: 'address', 4: 'port' },
  [V6.timeExceeded]: { 0: 'in transit', 1: 'in reassembly' },
};
const OPTIONS: Names = { 1: 'Source link address', 2: 'Target link address', 3: 'Prefix', 5: 'MTU', 25: 'DNS servers' };

const ICMPV6 = fields('icmpv6', {
  mtu: field.uint(32, 'MTU'),
  'echo.identifier': field.uint(16, 'Identifier'),
  'echo.sequence_number': field.uint(16, 'Sequence number'),
  ...echoLinks('icmpv6'),
  'mldr.nb_mcast_records': field.uint(16, 'Records'),
  'mldr.mar': field.marker('Record'),
  'mldr.mar.source_address': field.ipv6('Source'),
  opt: field.marker('Option'),
  'opt.type': field.uint(8, 'Type', OPTIONS),
  'opt.length': field.uint(8, 'Length', (units) => octets(8 * units)),
  'opt.linkaddr': field.mac('Address'),
  'opt.mtu': field.uint(32, 'MTU'),
  'opt.rdnss.lifetime': field.uint(32, 'Lifetime', seconds),
  'opt.rdnss': field.ipv6('Server'),
});
const LINKS = { request: ICMPV6.resp_to, response: ICMPV6.resp_in, time: ICMPV6.resptime };

const PREFIX = header('icmpv6.opt', {
  'prefix.length': field.uint(8, 'Prefix length'),
  'prefix.flag.l': field.flag('On link'),
  'prefix.flag.a': field.flag('Autonomous configuration'),
  _flags: field.unused(6),
  'prefix.valid_lifetime': field.uint(32, 'Valid lifetime', seconds),
  'prefix.preferred_lifetime': field.uint(32, 'Preferred lifetime', seconds),
  _reserved: field.unused(32),
  prefix: field.ipv6('Prefix'),
});
const LISTENER = header('icmpv6.mld', {
  _delay: field.uint(16, 'Maximum response delay'),
  _reserved: field.unused(16),
  multicast_address: field.ipv6('Group'),
});
const RECORD = header('icmpv6.mldr.mar', {
  record_type: field.uint(8, 'Type', { 3: 'Change to include', 4: 'Change to exclude' }),
  aux_data_len: field.uint(8, 'Auxiliary length'),
  nb_sources: field.uint(16, 'Sources'),
  multicast_address: field.ipv6('Group'),
});
const ROUTER = header('icmpv6.nd.ra', {
  cur_hop_limit: field.uint(8, 'Hop limit'),
  'flag.m': field.flag('Addresses from DHCP'),
  'flag.o': field.flag('Other settings from DHCP'),
  _flags: field.unused(6),
  router_lifetime: field.uint(16, 'Router lifetime', seconds),
  reachable_time: field.uint(32, 'Reachable time (ms)'),
  retrans_timer: field.uint(32, 'Retransmission timer (ms)'),
});
const SOLICITATION = header('icmpv6.nd.ns', { _reserved: field.unused(32), target_address: field.ipv6('Target') });
const ADVERTISEMENT = header('icmpv6.nd.na', {
  'flag.r': field.flag('Router'),
  'flag.s': field.flag('Solicited'),
  'flag.o': field.flag('Override'),
  _reserved: field.unused(29),
  target_address: field.ipv6('Target'),
});
const REDIRECT = header('icmpv6', {
  _reserved: field.unused(32),
  'nd.rd.target_address': field.ipv6('Target'),
  'rd.na.destination_address': field.ipv6('Destination'),
});

function readOptionValue(cursor: Cursor, type: number): string | undefined {
  if (type === 1 || type === 2) return cursor.read(ICMPV6['opt.linkaddr'], cursor.remaining);
  if (type === 3) {
    const start = cursor.header(PREFIX);
    return `${textIn(cursor, start, PREFIX.prefix)}/${PREFIX['prefix.length'].in(cursor.bytes, start)}`;
  }
  if (!(type in OPTIONS)) return undefined;
  cursor.opaque(2, 'Reserved');
  if (type === 5) return cursor.read(ICMPV6['opt.mtu']);
  cursor.uint(ICMPV6['opt.rdnss.lifetime']);
  return cursor.repeat(() => cursor.read(ICMPV6['opt.rdnss'])).join(', ');
}

function readOption(cursor: Cursor): string | undefined {
  const type = cursor.uint(ICMPV6['opt.type']);
  return cursor.within(8 * cursor.uint(ICMPV6['opt.length']) - 2, () => readOptionValue(cursor, type));
}

function readListenerRecord(cursor: Cursor): string {
  const start = cursor.header(RECORD);
  for (let left = RECORD.nb_sources.in(cursor.bytes, start); left > 0; left--)
    cursor.read(ICMPV6['mldr.mar.source_address']);
  cursor.opaque(4 * RECORD.aux_data_len.in(cursor.bytes, start), 'Auxiliary data');
  return textIn(cursor, start, RECORD.multicast_address);
}

/** Reads a type's fixed part, and returns what the summary should add. */
function readBody(cursor: Cursor, type: number): string | void {
  switch (type) {
    case V6.tooBig:
      return `MTU ${cursor.uint(ICMPV6.mtu)}`;
    case V6.echo:
    case V6.echoReply:
      return readEcho(cursor, ICMPV6['echo.identifier'], ICMPV6['echo.sequence_number'], LINKS, type === V6.echo);
    case 130:
    case 131:
    case 132:
      return textIn(cursor, cursor.header(LISTENER), LISTENER.multicast_address);
    case 134:
      return void cursor.header(ROUTER);
    case 135:
      return `for ${textIn(cursor, cursor.header(SOLICITATION), SOLICITATION.target_address)}`;
    case 136:
      return `for ${textIn(cursor, cursor.header(ADVERTISEMENT), ADVERTISEMENT.target_address)}`;
    case 137: {
      const start = cursor.header(REDIRECT);
      return REDIRECT.inOrder
        .map((spec) => textIn(cursor, start, spec))
        .reverse()
        .join(' to ');
    }
    case 143:
      cursor.opaque(2, 'Reserved');
      cursor.uint(ICMPV6['mldr.nb_mcast_records']);
      return cursor.repeat(() => cursor.group(ICMPV6['mldr.mar'], () => readListenerRecord(cursor))).join(' ');
    default:
      return cursor.opaque(4, 'Header data');
  }
}

export const icmpv6 = tree({
  name: 'icmpv6',
  column: 'ICMPv6',
  title: 'Internet Control Message Protocol v6',
  on: { ipProtocol: [IpProtocol.icmpv6] },
  dissect(cursor, line) {
    line.tone = cursor.peek(1) <= V6.lastError ? 'problem' : 'control';
    const [type] = readHeader(cursor, line, ICMPV6_HEADER, TYPES_V6, CODES);
    summarize(cursor, line, `${line.summary} ${readBody(cursor, type) ?? ''}`.trim());
    if (type >= FIRST_DISCOVERY && type <= LAST_DISCOVERY) {
      cursor.repeat(() =>
        cursor.group(ICMPV6.opt, () => readOption(cursor), nameIn(OPTIONS, cursor.peek(1), 'Option')),
      );
    }
    if (type <= V6.lastError) return { by: 'quotation' };
  },
});
