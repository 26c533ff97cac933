import { LinkType } from '../capture/packet.ts';
import { field, fields, header } from '../decode/fields/catalogue.ts';
import { hex } from '../decode/fields/meanings.ts';
import { type Tree, tree, type TreeChoice } from '../decode/fields/protocol.ts';
import { EtherType, IpProtocol } from '../decode/frame.ts';
import { GreFlag, TunnelPort } from '../decode/tunnels/headers.ts';
import { ETHER_TYPE, readEtherType } from './link/ethernet.ts';

const MPLS = header('mpls', {
  label: field.uint(20, 'Label'),
  exp: field.uint(3, 'Traffic class'),
  bottom: field.flag('Bottom of stack'),
  ttl: field.uint(8, 'Time to live'),
});

const mpls = tree({
  name: 'mpls',
  column: 'MPLS',
  title: 'MPLS',
  on: { etherType: [EtherType.mpls] },
  dissect(cursor) {
    const start = cursor.header(MPLS);
    cursor.parent.text = `label ${MPLS.label.in(cursor.bytes, start)}`;
    return MPLS.bottom.in(cursor.bytes, start)
      ? { by: 'name', name: 'ip' }
      : { by: 'etherType', number: EtherType.mpls };
  },
});

const GRE = fields('gre', {
  flags_and_version: field.uint(16, 'Flags and version', hex),
  proto: ETHER_TYPE,
  checksum: field.uint(16, 'Checksum', hex),
  offset: field.uint(16, 'Offset'),
  key: field.uint(32, 'Key', hex),
  _call: field.uint(32, 'Length and call', hex),
  sequence_number: field.uint(32, 'Sequence number'),
  ack_number: field.uint(32, 'Acknowledgment number'),
});

const gre = tree({
  name: 'gre',
  column: 'GRE',
  title: 'Generic Routing Encapsulation',
  on: { ipProtocol: [IpProtocol.gre] },
  dissect(cursor, line) {
    const flags = cursor.uint(GRE.flags_and_version);
    const next = readEtherType(cursor, line, GRE.proto);
    line.protocol = 'GRE';
    if (flags & (GreFlag.checksum | GreFlag.routing)) for (const spec of [GRE.checksum, GRE.offset]) cursor.uint(spec);
    if (flags & GreFlag.key) cursor.uint(flags & GreFlag.version ? GRE._call : GRE.key);
    if (flags & GreFlag.sequence) cursor.uint(GRE.sequence_number);
    if (flags & GreFlag.ack) cursor.uint(GRE.ack_number);
    return next;
  },
});

const VXLAN = header('vxlan', {
  flags: field.uint(16, 'Flags', hex),
  gbp: field.uint(16, 'Group policy'),
  vni: field.uint(24, 'Network identifier'),
  _reserved: field.unused(8),
});

const vxlan = tree({
  name: 'vxlan',
  column: 'VXLAN',
  title: 'VXLAN',
  yields: 'any',
  dissect(cursor) {
    cursor.parent.text = `network ${VXLAN.vni.in(cursor.bytes, cursor.header(VXLAN))}`;
    return { by: 'linkType', number: LinkType.ethernet };
  },
});

export const TUNNEL_LAYERS: readonly Tree[] = [mpls, gre];
export const TUNNEL_CHOICES: readonly TreeChoice[] = [{ transport: 'udp', tree: vxlan, ports: [TunnelPort.vxlan] }];
