import { nameIn, type Names } from '../../decode/fields/cursor.ts';
import { etherType } from '../../decode/fields/numbers.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const [REQUEST, REPLY] = [1, 2];
const OPERATIONS: Names = { [REQUEST]: 'Request', [REPLY]: 'Reply', 3: 'Reverse request', 4: 'Reverse reply' };

export const arp: Protocol = {
  name: 'arp',
  column: 'ARP',
  title: 'Address Resolution Protocol',
  dissect(cursor, line) {
    cursor.uint(2, 'arp.hw.type', 'Hardware type', { 1: 'Ethernet', 6: 'IEEE 802' });
    cursor.uint(2, 'arp.proto.type', 'Protocol type', etherType);
    const macSize = cursor.uint(1, 'arp.hw.size', 'Hardware size');
    const ipSize = cursor.uint(1, 'arp.proto.size', 'Protocol size');
    const operation = cursor.uint(2, 'arp.opcode', 'Operation', OPERATIONS);
    const senderMac = cursor.address(macSize, 'arp.src.hw_mac', 'Sender MAC address');
    const sender = cursor.address(ipSize, 'arp.src.proto_ipv4', 'Sender IP address');
    cursor.address(macSize, 'arp.dst.hw_mac', 'Target MAC address');
    const target = cursor.address(ipSize, 'arp.dst.proto_ipv4', 'Target IP address');

    const question = sender === target ? `Announcing ${sender}` : `Who has ${target}? Tell ${sender}`;
    const summaries: Names = { ...OPERATIONS, [REQUEST]: question, [REPLY]: `${sender} is at ${senderMac}` };
    summarize(cursor, line, nameIn(summaries, operation, 'Operation'));
  },
};
