import { hex, hexNamed, type Names } from '../../decode/fields/cursor.ts';
import type { Protocol } from '../../decode/fields/protocol.ts';
import { readEtherType } from './ethernet.ts';

const FAMILIES: Names = { 2: 'IPv4', 10: 'IPv6', 24: 'IPv6', 28: 'IPv6', 30: 'IPv6' };

export const loopback: Protocol = {
  name: 'null',
  column: 'Loopback',
  title: 'Loopback',
  dissect(cursor) {
    // In the byte order of the capturing host.
    const [first, , , last] = cursor.take(4);
    const family = first || last;
    cursor.add(4, 'null.family', 'Family', family, `${FAMILIES[family] ?? 'Other'} (${family})`);
    if (family in FAMILIES) return { by: 'name', name: 'ip' };
  },
};

export const ciscoHdlc: Protocol = {
  name: 'chdlc',
  column: 'CHDLC',
  title: 'Cisco HDLC',
  dissect(cursor, line) {
    cursor.uint(1, 'chdlc.address', 'Address', { 0x0f: 'Unicast', 0x8f: 'Multicast' });
    cursor.uint(1, 'chdlc.control', 'Control');
    return readEtherType(cursor, line, 'chdlc.protocol');
  },
};

const PPP_PROTOCOLS: Names = {
  0x0021: 'IPv4',
  0x0057: 'IPv6',
  0x8021: 'IPCP',
  0x8057: 'IPV6CP',
  0xc021: 'LCP',
  0xc023: 'PAP',
  0xc223: 'CHAP',
};

export const ppp: Protocol = {
  name: 'ppp',
  column: 'PPP',
  title: 'Point-to-Point Protocol',
  dissect(cursor, line) {
    if (cursor.peek(2) === 0xff03) {
      cursor.uint(1, 'ppp.address', 'Address', hex);
      cursor.uint(1, 'ppp.control', 'Control', hex);
    }
    const isCompressed = (cursor.peek(1) & 1) === 1;
    const protocol = cursor.uint(isCompressed ? 1 : 2, 'ppp.protocol', 'Protocol', hexNamed(PPP_PROTOCOLS));
    line.summary = PPP_PROTOCOLS[protocol] ?? `Protocol ${hex(protocol)}`;
    if (protocol === 0x21 || protocol === 0x57) return { by: 'name', name: 'ip' };
  },
};

export const pppoe: Protocol = {
  name: 'pppoes',
  column: 'PPPoE',
  title: 'PPP over Ethernet',
  dissect(cursor) {
    cursor.bits(1, [0xf0, 'pppoe.version', 'Version'], [0x0f, 'pppoe.type', 'Type']);
    cursor.uint(1, 'pppoe.code', 'Code');
    cursor.parent.text = `session ${hex(cursor.uint(2, 'pppoe.session_id', 'Session', hex))}`;
    cursor.limit(cursor.uint(2, 'pppoe.payload_length', 'Payload length'));
    return { by: 'name', name: 'ppp' };
  },
};
