import { LinkType } from '../../capture/packet.ts';
import { field, fields, type FieldSpec, header } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { hex } from '../../decode/fields/meanings.ts';
import { ETHER_TYPES, etherType } from '../../decode/fields/numbers.ts';
import { type Next, setEnds, tree } from '../../decode/fields/protocol.ts';
import { EtherType } from '../../decode/frame.ts';

const LARGEST_LENGTH = 1500;
export const ETHER_TYPE = field.uint(16, 'Type', etherType);
const LENGTH = field.uint(16, 'Length');

export const ETH_HEADER = header('eth', {
  dst: { ...field.mac('Destination'), covers: true },
  'dst.oui': field.over(24, 'Maker', hex),
  _destination: field.unused(6),
  'dst.lg': field.flag('Locally administered'),
  'dst.ig': field.flag('Group'),
  _restOfDestination: field.unused(40),
  src: { ...field.mac('Source'), covers: true },
  'src.oui': field.over(24, 'Maker', hex),
  _source: field.unused(6),
  'src.lg': field.flag('Locally administered'),
  'src.ig': field.flag('Group'),
  _restOfSource: field.unused(40),
});

export const ETH = fields('eth', {
  addr: field.anyOf('Either MAC address', ETH_HEADER.src, ETH_HEADER.dst),
  'addr.oui': field.anyOf("Either address's maker", ETH_HEADER['src.oui'], ETH_HEADER['dst.oui']),
  lg: field.anyOf('Either address is locally administered', ETH_HEADER['src.lg'], ETH_HEADER['dst.lg']),
  ig: field.anyOf('Either address is a group', ETH_HEADER['src.ig'], ETH_HEADER['dst.ig']),
  type: ETHER_TYPE,
  len: LENGTH,
});

const TAG = { priority: field.uint(3, 'Priority'), dei: field.flag('Drop eligible'), id: field.uint(12, 'VLAN') };
export const VLAN_TAG = header('vlan', TAG);
export const VLAN = fields('vlan', { etype: ETHER_TYPE, len: LENGTH });
const PROVIDER_TAG = header('ieee8021ad', TAG);
const PROVIDER = fields('ieee8021ah', { etype: ETHER_TYPE });

/** Reads an EtherType, and names the frame after it until a higher layer knows better. */
export function readEtherType(cursor: Cursor, line: Headline, spec: FieldSpec): Next {
  const number = cursor.uint(spec);
  if (cursor.isShown) {
    line.protocol = ETHER_TYPES[number] ?? hex(number);
    line.summary = `EtherType ${etherType(number)}`;
  }
  return { by: 'etherType', number };
}

function readTypeOrLength(cursor: Cursor, line: Headline, type: FieldSpec, length: FieldSpec): Next {
  if (cursor.peek(2) > LARGEST_LENGTH) return readEtherType(cursor, line, type);
  cursor.limit(cursor.uint(length));
  const isRawIpx = cursor.remaining >= 2 && cursor.peek(2) === 0xffff;
  if (!isRawIpx) return { by: 'name', name: 'llc' };
  line.protocol = 'IPX';
  return { by: 'etherType', number: EtherType.ipx };
}

export const ethernet = tree({
  name: 'eth',
  column: 'Ethernet',
  title: 'Ethernet',
  on: { linkType: [LinkType.ethernet], etherType: [EtherType.bridged] },
  dissect(cursor, line) {
    setEnds(cursor, line, cursor.header(ETH_HEADER), ETH_HEADER.src, ETH_HEADER.dst);
    return readTypeOrLength(cursor, line, ETH.type, ETH.len);
  },
});

function readTag(cursor: Cursor, tag: typeof VLAN_TAG): void {
  const { bytes, parent } = cursor;
  const start = cursor.header(tag);
  if (cursor.isShown) parent.text = `VLAN ${tag.id.in(bytes, start)}, priority ${tag.priority.in(bytes, start)}`;
}

export const vlan = tree({
  name: 'vlan',
  title: '802.1Q VLAN',
  on: { etherType: [EtherType.vlan, EtherType.legacyQinQ] },
  dissect(cursor, line) {
    readTag(cursor, VLAN_TAG);
    return readTypeOrLength(cursor, line, VLAN.etype, VLAN.len);
  },
});

export const providerVlan = tree({
  name: 'ieee8021ad',
  title: '802.1ad provider VLAN',
  on: { etherType: [EtherType.providerVlan] },
  dissect(cursor, line) {
    // Equations take either kind of tag for a VLAN's.
    if (!cursor.isShown && cursor.remaining >= 4) {
      cursor.header(VLAN_TAG);
      cursor.preview(VLAN.etype);
      cursor.position -= VLAN_TAG.octets;
    }
    readTag(cursor, PROVIDER_TAG);
    return readEtherType(cursor, line, PROVIDER.etype);
  },
});
