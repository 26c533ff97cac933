import { LinkType } from '../../capture/packet.ts';
import { field, fields, header } from '../../decode/fields/catalogue.ts';
import { hex } from '../../decode/fields/meanings.ts';
import { type Tree, tree } from '../../decode/fields/protocol.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { GreFlag, GreType, linkTypeOfErspan } from '../../decode/tunnels/headers.ts';
import { ETHER_TYPE, readEtherType } from '../link/ethernet.ts';

const GRE = fields('gre', {
  flags_and_version: field.uint(16, 'Flags and version', hex),
  proto: ETHER_TYPE,
  checksum: field.uint(16, 'Checksum', hex),
  offset: field.uint(16, 'Offset'),
  key: field.uint(32, 'Key', hex),
  'key.payload_length': field.uint(16, 'Payload length'),
  'key.call_id': field.uint(16, 'Call'),
  sequence_number: field.uint(32, 'Sequence number'),
  ack_number: field.uint(32, 'Acknowledgment number'),
});

const MIRRORED = {
  version: field.uint(4, 'Version', { 1: 'Type II', 2: 'Type III' }),
  vlan: field.uint(12, 'VLAN'),
  cos: field.uint(3, 'Class of service'),
};
const SESSION = { truncated: field.flag('Truncated'), spanid: field.uint(10, 'Session') };
const TYPE_2 = header('erspan', {
  ...MIRRORED,
  encap: field.uint(2, 'Tagging'),
  ...SESSION,
  _reserved: field.unused(12),
  index: field.uint(20, 'Port'),
});
const TYPE_3 = header('erspan', {
  ...MIRRORED,
  bso: field.uint(2, 'Fault', { 0: 'None', 1: 'Short', 2: 'Long', 3: 'CRC' }),
  ...SESSION,
  timestamp: field.uint(32, 'Timestamp'),
  sgt: field.uint(16, 'Security group'),
  p: field.flag('Ethernet protocol frame'),
  ft: field.uint(5, 'Frame type', { 0: 'Ethernet', 2: 'IP' }),
  hw: field.uint(6, 'Hardware'),
  direction: field.flag('Direction', { 0: 'In', 1: 'Out' }),
  gra: field.uint(2, "Timestamp's unit"),
  o: field.flag("Has a platform's header"),
});

const erspanTree = (dissect: Tree['dissect']): Tree =>
  tree({ name: 'erspan', column: 'ERSPAN', title: 'Remote mirror port (ERSPAN)', dissect });

const bareErspan = erspanTree((cursor) => {
  cursor.parent.text = 'type I';
  return { by: 'linkType', number: LinkType.ethernet };
});

const erspan = erspanTree((cursor) => {
  const { bytes } = cursor;
  const isThird = cursor.peek(1) >> 4 === 2;
  const start = cursor.header(isThird ? TYPE_3 : TYPE_2);
  cursor.parent.text = `session ${TYPE_2.spanid.in(bytes, start)}`;
  if (isThird && TYPE_3.o.in(bytes, start)) cursor.opaque(8, "Platform's header");
  return { by: 'linkType', number: linkTypeOfErspan(isThird ? TYPE_3.ft.in(bytes, start) : 0) };
});

export const gre = tree({
  name: 'gre',
  column: 'GRE',
  title: 'Generic Routing Encapsulation',
  on: { ipProtocol: [IpProtocol.gre] },
  dissect(cursor, line) {
    const flags = cursor.uint(GRE.flags_and_version);
    const type = cursor.peek(2);
    const next = readEtherType(cursor, line, GRE.proto);
    line.protocol = 'GRE';
    if (flags & (GreFlag.checksum | GreFlag.routing)) for (const spec of [GRE.checksum, GRE.offset]) cursor.uint(spec);
    const key = flags & GreFlag.version ? [GRE['key.payload_length'], GRE['key.call_id']] : [GRE.key];
    if (flags & GreFlag.key) for (const spec of key) cursor.uint(spec);
    if (flags & GreFlag.sequence) cursor.uint(GRE.sequence_number);
    if (flags & GreFlag.ack) cursor.uint(GRE.ack_number);
    if (type !== GreType.erspan && type !== GreType.erspan3) return next;
    return { by: 'tree', tree: type === GreType.erspan && !(flags & GreFlag.sequence) ? bareErspan : erspan };
  },
});
