import { formatAddress } from '../../base/text/addresses.ts';
import { LinkType } from '../../capture/packet.ts';
import { field, fields, header, listOf } from '../../decode/fields/catalogue.ts';
import { type Cursor, Malformed } from '../../decode/fields/cursor.ts';
import { hex, octets } from '../../decode/fields/meanings.ts';
import { ECN, IP_PROTOCOLS } from '../../decode/fields/numbers.ts';
import { setEnds, tree } from '../../decode/fields/protocol.ts';
import { EtherType, IpProtocol } from '../../decode/frame.ts';
import { fragmentPayload, ipPayload } from './fragments.ts';

export const IP_HEADER = header('ip', {
  version: field.uint(4, 'Version'),
  hdr_len: { ...field.uint(4, 'Header length', octets), unit: 4 },
  dsfield: field.over(8, 'DSCP and ECN', hex),
  'dsfield.dscp': field.uint(6, 'DSCP'),
  'dsfield.ecn': field.uint(2, 'ECN', ECN),
  len: field.uint(16, 'Total length'),
  id: field.uint(16, 'Identification', hex),
  flags: field.over(3, 'Flags', { 0: 'None', 1: 'More fragments', 2: "Don't fragment" }),
  'flags.rb': field.flag('Reserved'),
  'flags.df': field.flag("Don't fragment"),
  'flags.mf': field.flag('More fragments'),
  frag_offset: field.uint(13, 'Fragment offset', (units) => octets(8 * units)),
  ttl: field.uint(8, 'Time to live'),
  proto: field.uint(8, 'Protocol', IP_PROTOCOLS),
  checksum: field.uint(16, 'Header checksum', hex),
  src: field.ipv4('Source'),
  dst: field.ipv4('Destination'),
});

/** The addresses as text, for patterns. The tree shows them once. */
export function hostNotes(protocol: string): (cursor: Cursor) => void {
  const { src_host, dst_host } = fields(protocol, {
    src_host: field.text('Source, as text'),
    dst_host: field.text('Destination, as text'),
  });
  fields(protocol, { host: field.anyOf('Either address, as text', src_host, dst_host) });
  const both = listOf([src_host, dst_host]);
  return (cursor) => {
    if (cursor.isShown || !cursor.needsAny(both)) return;
    const { bytes, at, size } = cursor.ends;
    both.inOrder.forEach((spec, i) =>
      cursor.note(spec, formatAddress(bytes.subarray(at + i * size, at + (i + 1) * size))),
    );
  };
}

const noteHosts = hostNotes('ip');

export const FRAGMENT_SHAPES = {
  fragment: field.earlierFrame('Has a fragment in frame'),
  'fragment.count': field.number('Fragments'),
  'reassembled.length': field.number('Reassembled length', octets),
};

const IP = fields('ip', { addr: field.anyOf('Either address', IP_HEADER.src, IP_HEADER.dst), ...FRAGMENT_SHAPES });

export const ipv4 = tree({
  name: 'ip',
  column: 'IPv4',
  title: 'Internet Protocol version 4',
  on: { linkType: [LinkType.ipv4], etherType: [EtherType.ipv4], ipProtocol: [IpProtocol.ipv4] },
  dissect(cursor, line) {
    const { bytes, ends } = cursor;
    const version = cursor.peek(1) >> 4;
    if (version !== 4) throw new Malformed(`its version is ${version}`);
    const start = cursor.header(IP_HEADER);
    const headerLength = IP_HEADER.hdr_len.in(bytes, start);
    const length = IP_HEADER.len.in(bytes, start);
    if (headerLength < IP_HEADER.octets) throw new Malformed('its header length is below 20');
    // Segmentation offload leaves the length at zero.
    if (length > 0 && length < headerLength) throw new Malformed('its total length is below its header length');
    if (length > 0) cursor.limit(length - IP_HEADER.octets);
    setEnds(cursor, line, start, IP_HEADER.src, IP_HEADER.dst);
    ends.bytes = bytes;
    ends.at = start + IP_HEADER.src.offset;
    ends.size = IP_HEADER.src.size;
    noteHosts(cursor);
    if (headerLength > IP_HEADER.octets) cursor.opaque(headerLength - IP_HEADER.octets, 'Options');
    const protocol = IP_HEADER.proto.in(bytes, start);
    const offset = 8 * IP_HEADER.frag_offset.in(bytes, start);
    const isLast = IP_HEADER['flags.mf'].in(bytes, start) === 0;
    if (offset === 0 && isLast) return ipPayload(cursor, line, protocol);
    const isShort = start + length > cursor.wireEnd;
    return fragmentPayload(cursor, line, { id: IP_HEADER.id.in(bytes, start), protocol, offset, isLast, isShort }, IP);
  },
});
