import { type Cursor, flag, hex, Malformed, octets } from '../../decode/fields/cursor.ts';
import { ECN, IP_PROTOCOLS } from '../../decode/fields/numbers.ts';
import { type Protocol, setEnds } from '../../decode/fields/protocol.ts';
import { ipPayload } from './ipv4.ts';

export const ipv6: Protocol = {
  name: 'ipv6',
  column: 'IPv6',
  title: 'Internet Protocol version 6',
  dissect(cursor, line) {
    const [version] = cursor.bits(
      4,
      [0xf0000000, 'ipv6.version', 'Version'],
      [0x0fc00000, 'ipv6.tclass.dscp', 'DSCP'],
      [0x00300000, 'ipv6.tclass.ecn', 'ECN', ECN],
      [0x000fffff, 'ipv6.flow', 'Flow label', hex],
    );
    if (version !== 6) throw new Malformed(`its version is ${version}`);
    const length = cursor.uint(2, 'ipv6.plen', 'Payload length');
    const protocol = cursor.uint(1, 'ipv6.nxt', 'Next header', IP_PROTOCOLS);
    cursor.uint(1, 'ipv6.hlim', 'Hop limit');
    setEnds(cursor, line, cursor.address(16, 'ipv6.src', 'Source'), cursor.address(16, 'ipv6.dst', 'Destination'));
    // Jumbograms and segmentation offload leave the length at zero.
    if (length > 0) cursor.limit(length);
    return ipPayload(line, protocol);
  },
};

function extension(name: string, title: string, readBody: (cursor: Cursor) => void): Protocol {
  return {
    name,
    title,
    dissect(cursor, line) {
      const protocol = cursor.uint(1, `${name}.nxt`, 'Next header', IP_PROTOCOLS);
      const units = cursor.uint(1, `${name}.len`, 'Length', (value) => octets(8 * value + 8));
      cursor.within(8 * units + 6, () => readBody(cursor));
      return ipPayload(line, protocol);
    },
  };
}

function readOptions(cursor: Cursor): void {
  cursor.repeat(() =>
    cursor.group('ipv6.opt', 'Option', (option) => {
      const type = cursor.uint(1, 'ipv6.opt.type', 'Type', { 0: 'Pad', 1: 'Pad', 5: 'Router alert', 194: 'Jumbo' });
      if (type !== 0) cursor.opaque(cursor.uint(1, 'ipv6.opt.length', 'Length'), '', 'Value');
      return option.children[0].text;
    }),
  );
}

export const hopByHopOptions = extension('ipv6.hopopts', 'IPv6 hop-by-hop options', readOptions);
export const destinationOptions = extension('ipv6.dstopts', 'IPv6 destination options', readOptions);
export const routingHeader = extension('ipv6.routing', 'IPv6 routing header', (cursor) => {
  cursor.uint(1, 'ipv6.routing.type', 'Type');
  cursor.uint(1, 'ipv6.routing.segleft', 'Segments left');
});

export const fragmentHeader: Protocol = {
  name: 'ipv6.fraghdr',
  column: 'IPv6',
  title: 'IPv6 fragment header',
  dissect(cursor, line) {
    const protocol = cursor.uint(1, 'ipv6.fraghdr.nxt', 'Next header', IP_PROTOCOLS);
    cursor.uint(1, 'ipv6.fraghdr.reserved_octet', 'Reserved');
    const [offset] = cursor.bits(
      2,
      [0xfff8, 'ipv6.fraghdr.offset', 'Offset', (units) => octets(8 * units)],
      [0x0001, 'ipv6.fraghdr.more', 'More fragments', flag],
    );
    cursor.uint(4, 'ipv6.fraghdr.ident', 'Identification', hex);
    return ipPayload(line, protocol, 8 * offset);
  },
};
