import { LinkType } from '../capture/packet.ts';
import { flag, hex } from '../decode/fields/cursor.ts';
import type { Protocol } from '../decode/fields/protocol.ts';
import { readEtherType } from './link/ethernet.ts';

export const mpls: Protocol = {
  name: 'mpls',
  column: 'MPLS',
  title: 'MPLS',
  dissect(cursor) {
    const [label, , isLast] = cursor.bits(
      4,
      [0xfffff000, 'mpls.label', 'Label'],
      [0xe00, 'mpls.exp', 'Traffic class'],
      [0x100, 'mpls.bottom', 'Bottom of stack', flag],
      [0xff, 'mpls.ttl', 'Time to live'],
    );
    cursor.parent.text = `label ${label}`;
    return isLast ? { by: 'name', name: 'ip' } : { by: 'etherType', number: 0x8847 };
  },
};

export const gre: Protocol = {
  name: 'gre',
  column: 'GRE',
  title: 'Generic Routing Encapsulation',
  dissect(cursor, line) {
    const flags = cursor.uint(2, 'gre.flags_and_version', 'Flags and version', hex);
    const next = readEtherType(cursor, line, 'gre.proto');
    line.protocol = 'GRE';
    if (flags & 0xc000) {
      cursor.uint(2, 'gre.checksum', 'Checksum', hex);
      cursor.uint(2, 'gre.offset', 'Offset');
    }
    if (flags & 0x2000) cursor.uint(4, flags & 7 ? '' : 'gre.key', 'Key', hex);
    if (flags & 0x1000) cursor.uint(4, 'gre.sequence_number', 'Sequence number');
    if (flags & 0x0080) cursor.uint(4, 'gre.ack_number', 'Acknowledgment number');
    return next;
  },
};

export const vxlan: Protocol = {
  name: 'vxlan',
  column: 'VXLAN',
  title: 'VXLAN',
  dissect(cursor) {
    cursor.uint(2, 'vxlan.flags', 'Flags', hex);
    cursor.uint(2, 'vxlan.gbp', 'Group policy');
    cursor.parent.text = `network ${cursor.uint(3, 'vxlan.vni', 'Network identifier')}`;
    cursor.opaque(1, '', 'Reserved');
    return { by: 'linkType', number: LinkType.ethernet };
  },
};
