import { type Cursor, hex, type Names } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import type { Next, Protocol } from '../../decode/fields/protocol.ts';
import { readEtherType } from './ethernet.ts';

const DIRECTIONS: Names = { 0: 'To us', 1: 'Broadcast', 2: 'Multicast', 3: 'To another host', 4: 'Sent by us' };
const HARDWARE: Names = { 1: 'Ethernet', 512: 'PPP', 772: 'Loopback', 65534: 'None' };
const ADDRESS_ROOM = 8;
const LLC_FRAME = 4;

function readSource(cursor: Cursor, line: Headline, length: number): void {
  const size = Math.min(length, ADDRESS_ROOM);
  if (size > 0) line.source = cursor.parent.text = cursor.address(size, size === 6 ? 'sll.src.eth' : '', 'Source');
  cursor.opaque(ADDRESS_ROOM - size, 'sll.unused', 'Unused');
}

function readProtocol(cursor: Cursor, line: Headline): Next | undefined {
  if (cursor.peek(2) > 0x600) return readEtherType(cursor, line, 'sll.etype');
  return cursor.uint(2, 'sll.ltype', 'Protocol', hex) === LLC_FRAME ? { by: 'name', name: 'llc' } : undefined;
}

export const sll: Protocol = {
  name: 'sll',
  column: 'SLL',
  title: 'Linux cooked capture',
  dissect(cursor, line) {
    cursor.uint(2, 'sll.pkttype', 'Direction', DIRECTIONS);
    cursor.uint(2, 'sll.hatype', 'Link type', HARDWARE);
    readSource(cursor, line, cursor.uint(2, 'sll.halen', 'Address length'));
    return readProtocol(cursor, line);
  },
};

export const sll2: Protocol = {
  ...sll,
  title: 'Linux cooked capture v2',
  dissect(cursor, line) {
    const next = readProtocol(cursor, line);
    cursor.opaque(2, '', 'Reserved');
    cursor.uint(4, 'sll.ifindex', 'Interface index');
    cursor.uint(2, 'sll.hatype', 'Link type', HARDWARE);
    cursor.uint(1, 'sll.pkttype', 'Direction', DIRECTIONS);
    readSource(cursor, line, cursor.uint(1, 'sll.halen', 'Address length'));
    return next;
  },
};
