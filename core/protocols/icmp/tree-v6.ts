import { type Cursor, flag, hex, nameIn, type Names, octets, seconds } from '../../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';
import { withReason } from './tree.ts';

const [TOO_BIG, LAST_ERROR, FIRST_DISCOVERY, LAST_DISCOVERY] = [2, 4, 133, 137];
const TYPES: Names = {
  1: 'Destination unreachable',
  [TOO_BIG]: 'Packet too big',
  3: 'Time exceeded',
  4: 'Parameter problem',
  128: 'Echo request',
  129: 'Echo reply',
  130: 'Multicast listener query',
  131: 'Multicast listener report',
  132: 'Multicast listener done',
  133: 'Router solicitation',
  134: 'Router advertisement',
  135: 'Neighbor solicitation',
  136: 'Neighbor advertisement',
  137: 'Redirect',
  143: 'Multicast listener report v2',
};
const CODES: Record<number, Names | undefined> = {
  1: { 0: 'no route', 1: 'prohibited', 2: 'beyond scope', 3: 'address', 4: 'port' },
  3: { 0: 'in transit', 1: 'in reassembly' },
};
const OPTIONS: Names = { 1: 'Source link address', 2: 'Target link address', 3: 'Prefix', 5: 'MTU', 25: 'DNS servers' };

function readOptionValue(cursor: Cursor, type: number): string | undefined {
  if (type === 1 || type === 2) return cursor.address(cursor.remaining, 'icmpv6.opt.linkaddr', 'Address');
  if (type === 3) {
    const length = cursor.uint(1, 'icmpv6.opt.prefix.length', 'Prefix length');
    cursor.bits(
      1,
      [0x80, 'icmpv6.opt.prefix.flag.l', 'On link', flag],
      [0x40, 'icmpv6.opt.prefix.flag.a', 'Autonomous configuration', flag],
    );
    cursor.uint(4, 'icmpv6.opt.prefix.valid_lifetime', 'Valid lifetime', seconds);
    cursor.uint(4, 'icmpv6.opt.prefix.preferred_lifetime', 'Preferred lifetime', seconds);
    cursor.opaque(4, '', 'Reserved');
    return `${cursor.address(16, 'icmpv6.opt.prefix', 'Prefix')}/${length}`;
  }
  if (!(type in OPTIONS)) return undefined;
  cursor.opaque(2, '', 'Reserved');
  if (type === 5) return String(cursor.uint(4, 'icmpv6.opt.mtu', 'MTU'));
  cursor.uint(4, 'icmpv6.opt.rdnss.lifetime', 'Lifetime', seconds);
  return cursor.repeat(() => cursor.address(16, 'icmpv6.opt.rdnss', 'Server')).join(', ');
}

function readOption(cursor: Cursor): void {
  cursor.group('icmpv6.opt', nameIn(OPTIONS, cursor.peek(1), 'Option'), () => {
    const type = cursor.uint(1, 'icmpv6.opt.type', 'Type', OPTIONS);
    const units = cursor.uint(1, 'icmpv6.opt.length', 'Length', (value) => octets(8 * value));
    return cursor.within(8 * units - 2, () => readOptionValue(cursor, type));
  });
}

const readEcho = (cursor: Cursor): string =>
  `id=${cursor.uint(2, 'icmpv6.echo.identifier', 'Identifier')} ` +
  `seq=${cursor.uint(2, 'icmpv6.echo.sequence_number', 'Sequence number')}`;

function readListener(cursor: Cursor): string {
  cursor.uint(2, '', 'Maximum response delay');
  cursor.opaque(2, '', 'Reserved');
  return cursor.address(16, 'icmpv6.mld.multicast_address', 'Group');
}

function readListenerRecord(cursor: Cursor): string {
  return cursor.group('icmpv6.mldr.mar', 'Record', () => {
    cursor.uint(1, 'icmpv6.mldr.mar.record_type', 'Type', { 3: 'Change to include', 4: 'Change to exclude' });
    const words = cursor.uint(1, 'icmpv6.mldr.mar.aux_data_len', 'Auxiliary length');
    const sources = cursor.uint(2, 'icmpv6.mldr.mar.nb_sources', 'Sources');
    const group = cursor.address(16, 'icmpv6.mldr.mar.multicast_address', 'Group');
    for (let i = 0; i < sources; i++) cursor.address(16, 'icmpv6.mldr.mar.source_address', 'Source');
    cursor.opaque(4 * words, '', 'Auxiliary data');
    return group;
  });
}

/** Each reads a type's fixed part and returns what the summary should add. */
const BODIES: Record<number, (cursor: Cursor) => string | void> = {
  [TOO_BIG]: (cursor) => `MTU ${cursor.uint(4, 'icmpv6.mtu', 'MTU')}`,
  128: readEcho,
  129: readEcho,
  130: readListener,
  131: readListener,
  132: readListener,
  134(cursor) {
    cursor.uint(1, 'icmpv6.nd.ra.cur_hop_limit', 'Hop limit');
    cursor.bits(
      1,
      [0x80, 'icmpv6.nd.ra.flag.m', 'Addresses from DHCP', flag],
      [0x40, 'icmpv6.nd.ra.flag.o', 'Other settings from DHCP', flag],
    );
    cursor.uint(2, 'icmpv6.nd.ra.router_lifetime', 'Router lifetime', seconds);
    cursor.uint(4, 'icmpv6.nd.ra.reachable_time', 'Reachable time (ms)');
    cursor.uint(4, 'icmpv6.nd.ra.retrans_timer', 'Retransmission timer (ms)');
  },
  135(cursor) {
    cursor.opaque(4, '', 'Reserved');
    return `for ${cursor.address(16, 'icmpv6.nd.ns.target_address', 'Target')}`;
  },
  136(cursor) {
    cursor.bits(
      4,
      [0x80000000, 'icmpv6.nd.na.flag.r', 'Router', flag],
      [0x40000000, 'icmpv6.nd.na.flag.s', 'Solicited', flag],
      [0x20000000, 'icmpv6.nd.na.flag.o', 'Override', flag],
    );
    return `for ${cursor.address(16, 'icmpv6.nd.na.target_address', 'Target')}`;
  },
  137(cursor) {
    cursor.opaque(4, '', 'Reserved');
    const target = cursor.address(16, 'icmpv6.nd.rd.target_address', 'Target');
    return `${cursor.address(16, 'icmpv6.rd.na.destination_address', 'Destination')} to ${target}`;
  },
  143(cursor) {
    cursor.opaque(2, '', 'Reserved');
    cursor.uint(2, 'icmpv6.mldr.nb_mcast_records', 'Records');
    return cursor.repeat(() => readListenerRecord(cursor)).join(' ');
  },
};

export const icmpv6: Protocol = {
  name: 'icmpv6',
  column: 'ICMPv6',
  title: 'Internet Control Message Protocol v6',
  dissect(cursor, line) {
    const type = cursor.uint(1, 'icmpv6.type', 'Type', TYPES);
    const code = cursor.uint(1, 'icmpv6.code', 'Code', CODES[type]);
    line.tone = type <= LAST_ERROR ? 'problem' : 'control';
    summarize(cursor, line, withReason(nameIn(TYPES, type, 'Type'), CODES[type]?.[code]));
    cursor.uint(2, 'icmpv6.checksum', 'Checksum', hex);
    if (type in BODIES) summarize(cursor, line, `${line.summary} ${BODIES[type](cursor) ?? ''}`.trim());
    else cursor.opaque(4, '', 'Header data');
    if (type >= FIRST_DISCOVERY && type <= LAST_DISCOVERY) cursor.repeat(() => readOption(cursor));
    if (type <= LAST_ERROR) return { by: 'quotation' };
  },
};
