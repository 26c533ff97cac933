import { field, fields, header, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { Key } from '../../decode/fields/memory.ts';
import { etherType } from '../../decode/fields/numbers.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { EtherType } from '../../decode/frame.ts';

export const RARP = 0x8035;
const [REQUEST, REPLY] = [1, 2];
const OPERATIONS: Names = { [REQUEST]: 'Request', [REPLY]: 'Reply', 3: 'Reverse request', 4: 'Reverse reply' };

/** As it is for IPv4 over Ethernet. Elsewhere the addresses have other sizes. */
export const ARP_HEADER = header('arp', {
  'hw.type': field.uint(16, 'Hardware type', { 1: 'Ethernet', 6: 'IEEE 802' }),
  'proto.type': field.uint(16, 'Protocol type', etherType),
  'hw.size': field.uint(8, 'Hardware size'),
  'proto.size': field.uint(8, 'Protocol size'),
  opcode: field.uint(16, 'Operation', OPERATIONS),
  'src.hw_mac': field.mac('Sender MAC address'),
  'src.proto_ipv4': field.ipv4('Sender IP address'),
  'dst.hw_mac': field.mac('Target MAC address'),
  'dst.proto_ipv4': field.ipv4('Target IP address'),
});

const ARP = fields('arp', {
  isgratuitous: field.flag('Gratuitous'),
  isannouncement: field.flag('Announcement'),
  isprobe: field.flag('Probe'),
  'duplicate-address-detected': field.marker('Another MAC address had this IP address'),
  'duplicate-address-frame': field.earlierFrame('It had it in frame'),
});

const MOST_OWNERS = 16_384;
/** By IPv4 address. */
const OWNERS = new Key(() => new Map<number, { mac: number; frame: number }>());

/** Returns whether an earlier frame gave the address to another. As in Wireshark, the first owner stays. */
function noteOwner(cursor: Cursor, mac: number, address: number): boolean {
  const notes = cursor.recall((memory): number[] => {
    const owners = memory.get(OWNERS);
    const owner = owners.get(address);
    if (owner && owner.mac !== mac) return [owner.frame];
    if (owner || owners.size < MOST_OWNERS) owners.set(address, { mac, frame: memory.frame });
    return [];
  });
  if (!notes?.length) return false;
  cursor.note(ARP['duplicate-address-detected']);
  cursor.note(ARP['duplicate-address-frame'], notes[0]);
  return true;
}

export const arp = tree({
  name: 'arp',
  column: 'ARP',
  title: 'Address Resolution Protocol',
  on: { etherType: [EtherType.arp, RARP] },
  dissect(cursor, line) {
    const [, , macSize, ipSize, operation] = ARP_HEADER.inOrder.slice(0, 5).map((spec) => cursor.uint(spec));
    const mac = macSize === 6 ? cursor.peek(6) : 0;
    const senderMac = cursor.read(ARP_HEADER['src.hw_mac'], macSize);
    const from = ipSize === 4 ? cursor.peek(4) : NaN;
    const sender = cursor.read(ARP_HEADER['src.proto_ipv4'], ipSize);
    const asksAll = cursor.rest.subarray(0, macSize).every((octet) => octet === 0);
    cursor.read(ARP_HEADER['dst.hw_mac'], macSize);
    const isGratuitous = ipSize === 4 && from === cursor.peek(4);
    const target = cursor.read(ARP_HEADER['dst.proto_ipv4'], ipSize);
    if (isGratuitous) cursor.note(ARP.isgratuitous);
    if (operation === REQUEST && asksAll && (isGratuitous || from === 0))
      cursor.note(isGratuitous ? ARP.isannouncement : ARP.isprobe);

    const question = isGratuitous ? `Announcing ${sender}` : `Who has ${target}? Tell ${sender}`;
    const summaries: Names = { ...OPERATIONS, [REQUEST]: question, [REPLY]: `${sender} is at ${senderMac}` };
    summarize(cursor, line, nameIn(summaries, operation, 'Operation'));
    if (mac === 0 || !(from > 0) || operation > REPLY || !noteOwner(cursor, mac, from)) return;
    line.tone = 'problem';
    summarize(cursor, line, `${line.summary} (duplicate address)`);
  },
});
