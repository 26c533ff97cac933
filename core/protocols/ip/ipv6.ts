import { LinkType } from '../../capture/packet.ts';
import { field, fields, header } from '../../decode/fields/catalogue.ts';
import { type Cursor, Malformed } from '../../decode/fields/cursor.ts';
import { hex, nameIn, octets } from '../../decode/fields/meanings.ts';
import { ECN, IP_PROTOCOLS } from '../../decode/fields/numbers.ts';
import { setEnds, type Tree, tree } from '../../decode/fields/protocol.ts';
import { EtherType, IpProtocol } from '../../decode/frame.ts';
import { fragmentPayload, ipPayload } from './fragments.ts';
import { FRAGMENT_SHAPES, hostNotes, IP_HEADER } from './ipv4.ts';

const NEXT_HEADER = field.uint(8, 'Next header', IP_PROTOCOLS);
const OPTIONS = { 0: 'Pad', 1: 'Pad', 5: 'Router alert', 194: 'Jumbo' };

export const IPV6_HEADER = header('ipv6', {
  version: field.uint(4, 'Version'),
  tclass: field.over(8, 'Traffic class', hex),
  'tclass.dscp': field.uint(6, 'DSCP'),
  'tclass.ecn': field.uint(2, 'ECN', ECN),
  flow: field.uint(20, 'Flow label', hex),
  plen: field.uint(16, 'Payload length'),
  nxt: NEXT_HEADER,
  hlim: field.uint(8, 'Hop limit'),
  src: field.ipv6('Source'),
  dst: field.ipv6('Destination'),
});

const IPV6 = fields('ipv6', {
  addr: field.anyOf('Either address', IPV6_HEADER.src, IPV6_HEADER.dst),
  ...FRAGMENT_SHAPES,
  opt: field.marker('Option'),
  'opt.type': field.uint(8, 'Type', OPTIONS),
  'opt.length': field.uint(8, 'Length'),
  'routing.type': field.uint(8, 'Type'),
  'routing.segleft': field.uint(8, 'Segments left'),
});

const noteHosts = hostNotes('ipv6');

const FRAGMENT = header('ipv6.fraghdr', {
  nxt: NEXT_HEADER,
  reserved_octet: field.uint(8, 'Reserved'),
  offset: field.uint(13, 'Offset', (units) => octets(8 * units)),
  _reserved: field.unused(2),
  more: field.flag('More fragments'),
  ident: field.uint(32, 'Identification', hex),
});

export const ipv6 = tree({
  name: 'ipv6',
  column: 'IPv6',
  title: 'Internet Protocol version 6',
  on: { linkType: [LinkType.ipv6], etherType: [EtherType.ipv6], ipProtocol: [IpProtocol.ipv6] },
  dissect(cursor, line) {
    const { bytes, ends } = cursor;
    const version = cursor.peek(1) >> 4;
    if (version !== 6) throw new Malformed(`its version is ${version}`);
    const start = cursor.header(IPV6_HEADER);
    // As in Wireshark, `ip.version == 6` holds.
    if (!cursor.isShown) cursor.note(IP_HEADER.version, version);
    setEnds(cursor, line, start, IPV6_HEADER.src, IPV6_HEADER.dst);
    ends.bytes = bytes;
    ends.at = start + IPV6_HEADER.src.offset;
    ends.size = IPV6_HEADER.src.size;
    noteHosts(cursor);
    // Jumbograms and segmentation offload leave the length at zero.
    cursor.limit(IPV6_HEADER.plen.in(bytes, start) || Infinity);
    return ipPayload(cursor, line, IPV6_HEADER.nxt.in(bytes, start));
  },
});

function extension(name: string, title: string, number: number, readBody: (cursor: Cursor) => void): Tree {
  const { nxt, len } = fields(name, {
    nxt: NEXT_HEADER,
    len: field.uint(8, 'Length', (units) => octets(8 * units + 8)),
  });
  return tree({
    name,
    title,
    on: { ipProtocol: [number] },
    dissect(cursor, line) {
      const protocol = cursor.uint(nxt);
      cursor.within(8 * cursor.uint(len) + 6, () => readBody(cursor));
      return ipPayload(cursor, line, protocol);
    },
  });
}

function readOptions(cursor: Cursor): void {
  cursor.repeat(() =>
    cursor.group(IPV6.opt, () => {
      const type = cursor.uint(IPV6['opt.type']);
      if (type !== 0) cursor.opaque(cursor.uint(IPV6['opt.length']), 'Value');
      return nameIn(OPTIONS, type, 'Type');
    }),
  );
}

export const IPV6_EXTENSIONS = [
  extension('ipv6.hopopts', 'IPv6 hop-by-hop options', 0, readOptions),
  extension('ipv6.dstopts', 'IPv6 destination options', 60, readOptions),
  extension('ipv6.routing', 'IPv6 routing header', 43, (cursor) => {
    cursor.uint(IPV6['routing.type']);
    cursor.uint(IPV6['routing.segleft']);
  }),
  tree({
    name: 'ipv6.fraghdr',
    column: 'IPv6',
    title: 'IPv6 fragment header',
    on: { ipProtocol: [44] },
    dissect(cursor, line) {
      const start = cursor.header(FRAGMENT);
      const { nxt, offset, more, ident } = FRAGMENT;
      const [protocol, units, hasMore, id] = [nxt, offset, more, ident].map((spec) => spec.in(cursor.bytes, start));
      return fragmentPayload(cursor, line, { id, protocol, offset: 8 * units, isLast: !hasMore }, IPV6);
    },
  }),
];
