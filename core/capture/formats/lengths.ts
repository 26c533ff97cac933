import { LinkType, type Packet } from '../packet.ts';

const VLAN_TYPES = [0x8100, 0x88a8];
const IPV4 = 0x0800;
const IPV6 = 0x86dd;
const IPV6_HEADER_LENGTH = 40;

/** Where an Ethernet frame's IP packet says that it ends. Infinity for any other frame. */
function endOfIp({ view, start, capturedLength, linkType }: Packet): number {
  if (linkType !== LinkType.ethernet) return Infinity;
  for (let at = 12; at + 8 <= capturedLength; at += 4) {
    const type = view.getUint16(start + at);
    if (type === IPV4) return at + 2 + (view.getUint16(start + at + 4) || Infinity);
    if (type === IPV6) return at + 2 + IPV6_HEADER_LENGTH + (view.getUint16(start + at + 6) || Infinity);
    if (!VLAN_TYPES.includes(type)) break;
  }
  return Infinity;
}

/**
 * Repairs a record that holds more than its frame's original length. Either the writer added a trailer, and the IP
 * packet fits the original length, or that length is wrong.
 */
export function reconcileLengths(packet: Packet): void {
  if (endOfIp(packet) <= packet.originalLength) packet.capturedLength = packet.originalLength;
  else packet.originalLength = packet.capturedLength;
}
