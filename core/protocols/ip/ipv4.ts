import { flag, hex, Malformed, nameIn, octets } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { ECN, IP_PROTOCOLS } from '../../decode/fields/numbers.ts';
import { type Next, type Protocol, setEnds } from '../../decode/fields/protocol.ts';

/** Names the frame after what IP carries. Only the first fragment holds that protocol's header. */
export function ipPayload(line: Headline, protocol: number, fragmentOffset = 0): Next | undefined {
  const name = nameIn(IP_PROTOCOLS, protocol, 'IP protocol');
  if (fragmentOffset > 0) {
    line.summary = `Fragment of ${name} at offset ${fragmentOffset}`;
    return undefined;
  }
  line.protocol = IP_PROTOCOLS[protocol] ?? line.protocol;
  line.summary = name;
  return { by: 'ipProtocol', number: protocol };
}

export const ipv4: Protocol = {
  name: 'ip',
  column: 'IPv4',
  title: 'Internet Protocol version 4',
  dissect(cursor, line) {
    const [version] = cursor.bits(1, [0xf0, 'ip.version', 'Version']);
    const headerLength = 4 * (cursor.bytes[cursor.position - 1] & 0x0f);
    cursor.add(1, 'ip.hdr_len', 'Header length', headerLength, octets(headerLength));
    if (version !== 4) throw new Malformed(`its version is ${version}`);
    if (headerLength < 20) throw new Malformed('its header length is below 20');
    cursor.bits(1, [0xfc, 'ip.dsfield.dscp', 'DSCP'], [0x03, 'ip.dsfield.ecn', 'ECN', ECN]);
    if (cursor.peek(2) === 0) {
      cursor.uint(2, '', 'Total length', () => '0 (left to segmentation offload)');
    } else {
      const length = cursor.uint(2, 'ip.len', 'Total length');
      if (length < headerLength) throw new Malformed('its total length is below its header length');
      cursor.limit(length - 4);
    }
    cursor.uint(2, 'ip.id', 'Identification', hex);
    const [, , offset] = cursor.bits(
      2,
      [0x4000, 'ip.flags.df', "Don't fragment", flag],
      [0x2000, 'ip.flags.mf', 'More fragments', flag],
      [0x1fff, 'ip.frag_offset', 'Fragment offset', (units) => octets(8 * units)],
    );
    cursor.uint(1, 'ip.ttl', 'Time to live');
    const protocol = cursor.uint(1, 'ip.proto', 'Protocol', IP_PROTOCOLS);
    cursor.uint(2, 'ip.checksum', 'Header checksum', hex);
    setEnds(cursor, line, cursor.address(4, 'ip.src', 'Source'), cursor.address(4, 'ip.dst', 'Destination'));
    cursor.opaque(headerLength - 20, '', 'Options');
    return ipPayload(line, protocol, 8 * offset);
  },
};
