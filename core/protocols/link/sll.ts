import { LinkType } from '../../capture/packet.ts';
import { field, fields, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { hex } from '../../decode/fields/meanings.ts';
import { type Next, tree } from '../../decode/fields/protocol.ts';
import { ETHER_TYPE, readEtherType } from './ethernet.ts';

const DIRECTIONS: Names = { 0: 'To us', 1: 'Broadcast', 2: 'Multicast', 3: 'To another host', 4: 'Sent by us' };
const ADDRESS_ROOM = 8;
const LLC_FRAME = 4;

const SLL = fields('sll', {
  pkttype: field.uint(16, 'Direction', DIRECTIONS),
  hatype: field.uint(16, 'Link type', { 1: 'Ethernet', 512: 'PPP', 772: 'Loopback', 65534: 'None' }),
  halen: field.uint(16, 'Address length'),
  'src.eth': field.mac('Source'),
  _source: field.mac('Source'),
  unused: field.bytes('Unused'),
  etype: ETHER_TYPE,
  ltype: field.uint(16, 'Protocol', hex),
  ifindex: field.uint(32, 'Interface index'),
});
const SLL2 = fields('sll', { pkttype: field.uint(8, 'Direction', DIRECTIONS), halen: field.uint(8, 'Address length') });

function readSource(cursor: Cursor, line: Headline, length: number): void {
  const size = Math.min(length, ADDRESS_ROOM);
  if (size > 0) line.source = cursor.parent.text = cursor.read(size === 6 ? SLL['src.eth'] : SLL._source, size);
  cursor.read(SLL.unused, ADDRESS_ROOM - size);
}

function readProtocol(cursor: Cursor, line: Headline): Next | undefined {
  if (cursor.peek(2) > 0x600) return readEtherType(cursor, line, SLL.etype);
  return cursor.uint(SLL.ltype) === LLC_FRAME ? { by: 'name', name: 'llc' } : undefined;
}

export const sll = tree({
  name: 'sll',
  column: 'SLL',
  title: 'Linux cooked capture',
  on: { linkType: [LinkType.linuxSll] },
  dissect(cursor, line) {
    cursor.uint(SLL.pkttype);
    cursor.uint(SLL.hatype);
    readSource(cursor, line, cursor.uint(SLL.halen));
    return readProtocol(cursor, line);
  },
});

export const sll2 = tree({
  ...sll,
  title: 'Linux cooked capture v2',
  on: { linkType: [LinkType.linuxSll2] },
  dissect(cursor, line) {
    const next = readProtocol(cursor, line);
    cursor.opaque(2, 'Reserved');
    for (const spec of [SLL.ifindex, SLL.hatype, SLL2.pkttype]) cursor.uint(spec);
    readSource(cursor, line, cursor.uint(SLL2.halen));
    return next;
  },
});
