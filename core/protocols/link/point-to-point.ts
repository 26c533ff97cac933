import { LinkType } from '../../capture/packet.ts';
import { field, fields, header, type Names } from '../../decode/fields/catalogue.ts';
import { hex, hexNamed } from '../../decode/fields/meanings.ts';
import { tree } from '../../decode/fields/protocol.ts';
import { EtherType } from '../../decode/frame.ts';
import { ETHER_TYPE, readEtherType } from './ethernet.ts';

const FAMILIES: Names = { 2: 'IPv4', 10: 'IPv6', 24: 'IPv6', 28: 'IPv6', 30: 'IPv6' };
const NULL = fields('null', { family: field.uint(32, 'Family', FAMILIES) });

export const loopback = tree({
  name: 'null',
  column: 'Loopback',
  title: 'Loopback',
  on: { linkType: [LinkType.null, LinkType.loop] },
  dissect(cursor) {
    // In the byte order of the capturing host.
    const [first, , , last] = cursor.take(4);
    cursor.add(NULL.family, 4, first || last);
    if ((first || last) in FAMILIES) return { by: 'name', name: 'ip' };
  },
});

const CHDLC = fields('chdlc', {
  address: field.uint(8, 'Address', { 0x0f: 'Unicast', 0x8f: 'Multicast' }),
  control: field.uint(8, 'Control'),
  protocol: ETHER_TYPE,
});

export const ciscoHdlc = tree({
  name: 'chdlc',
  column: 'CHDLC',
  title: 'Cisco HDLC',
  on: { linkType: [LinkType.ciscoHdlc] },
  dissect(cursor, line) {
    cursor.uint(CHDLC.address);
    cursor.uint(CHDLC.control);
    return readEtherType(cursor, line, CHDLC.protocol);
  },
});

const PPP_PROTOCOLS: Names = {
  0x0021: 'IPv4',
  0x0057: 'IPv6',
  0x8021: 'IPCP',
  0x8057: 'IPV6CP',
  0xc021: 'LCP',
  0xc023: 'PAP',
  0xc223: 'CHAP',
};
const PPP_FRAMING = header('ppp', { address: field.uint(8, 'Address', hex), control: field.uint(8, 'Control', hex) });
const PPP = fields('ppp', { protocol: field.uint(16, 'Protocol', hexNamed(PPP_PROTOCOLS)) });

export const ppp = tree({
  name: 'ppp',
  column: 'PPP',
  title: 'Point-to-Point Protocol',
  on: { linkType: [LinkType.ppp, LinkType.pppSerial], etherType: [EtherType.ppp] },
  dissect(cursor, line) {
    if (cursor.peek(2) === 0xff03) cursor.header(PPP_FRAMING);
    const size = (cursor.peek(1) & 1) === 1 ? 1 : 2;
    const protocol = cursor.peek(size);
    cursor.pass(size);
    cursor.add(PPP.protocol, size, protocol);
    line.summary = PPP_PROTOCOLS[protocol] ?? `Protocol ${hex(protocol)}`;
    if (protocol === 0x21 || protocol === 0x57) return { by: 'name', name: 'ip' };
    if (protocol === 0x281 || protocol === 0x283) return { by: 'etherType', number: EtherType.mpls };
  },
});

const PPPOE = header('pppoe', {
  version: field.uint(4, 'Version'),
  type: field.uint(4, 'Type'),
  code: field.uint(8, 'Code'),
  session_id: field.uint(16, 'Session', hex),
  payload_length: field.uint(16, 'Payload length'),
});

export const pppoe = tree({
  name: 'pppoes',
  column: 'PPPoE',
  title: 'PPP over Ethernet',
  on: { etherType: [EtherType.pppoe], linkType: [LinkType.pppoe] },
  dissect(cursor) {
    const start = cursor.header(PPPOE);
    cursor.parent.text = `session ${hex(PPPOE.session_id.in(cursor.bytes, start))}`;
    cursor.limit(PPPOE.payload_length.in(cursor.bytes, start));
    return { by: 'name', name: 'ppp' };
  },
});
