import { EtherType } from '../../decode/frame.ts';
import { type Address, type Bytes, bytes, ipOctets, macOctets, u16, zeros } from './bytes.ts';

export const BROADCAST_MAC = 'ff:ff:ff:ff:ff:ff';
const MIN_FRAME = 60;

export interface Host {
  mac: Address;
  ip: Address;
}

export interface VlanTag {
  id: number;
  priority?: number;
  /** By default 0x88a8 for an outer tag and 0x8100 for the innermost. */
  type?: number;
}

export interface LinkOptions {
  /** One tag, or several from the outside in. */
  vlan?: number | VlanTag | (number | VlanTag)[];
  /** Pads the frame to 60 octets, as a receiver sees it. */
  padded?: boolean;
}

export interface EthernetHeader extends LinkOptions {
  from: Address;
  to: Address;
  /** Without it, an 802.3 frame: the length goes here, and the payload starts with LLC. */
  type?: number;
}

export function ethernet({ from, to, type, vlan = [], padded }: EthernetHeader, payload: Bytes): Buffer {
  const body = payload instanceof Uint8Array ? payload : bytes(payload);
  const tags = Array.isArray(vlan) ? vlan : [vlan];
  const headerLength = 14 + 4 * tags.length;
  const length = headerLength + body.length;
  const frame = Buffer.allocUnsafe(padded ? Math.max(length, MIN_FRAME) : length);
  frame.set(macOctets(to), 0);
  frame.set(macOctets(from), 6);
  tags.forEach((entry, i) => {
    const tag = typeof entry === 'number' ? { id: entry } : entry;
    frame.writeUInt16BE(tag.type ?? (i < tags.length - 1 ? EtherType.providerVlan : EtherType.vlan), 12 + 4 * i);
    frame.writeUInt16BE(((tag.priority ?? 0) << 13) | tag.id, 14 + 4 * i);
  });
  frame.writeUInt16BE(type ?? body.length, headerLength - 2);
  frame.set(body, headerLength);
  return frame.length > length ? frame.fill(0, length) : frame;
}

/** A broadcast "who has `to.ip`", or with `reply`, the answer that `from` gives to `to`. */
export function arpFrame({
  from,
  to,
  reply,
  ...link
}: { from: Host; to: Host; reply?: boolean } & LinkOptions): Buffer {
  return ethernet(
    { ...link, from: from.mac, to: reply ? to.mac : BROADCAST_MAC, type: EtherType.arp },
    bytes(
      [...u16(1), ...u16(EtherType.ipv4), 6, 4, ...u16(reply ? 2 : 1)],
      macOctets(from.mac),
      ipOctets(from.ip),
      reply ? macOctets(to.mac) : zeros(6),
      ipOctets(to.ip),
    ),
  );
}
