import { ABSENT, EtherType, type Frame } from '../frame.ts';

const PPPOE_HEADER = 6;
/** Version 1, type 1, and the code of session data. */
const PPPOE_SESSION = 0x1100;
const CONTROL_WORD = 4;
const ETHERNET_HEADER = 14;
const PADDED_LENGTH = 46;
const FCS = 4;

export const isVlanTag = (type: number): boolean =>
  type === EtherType.vlan || type === EtherType.providerVlan || type === EtherType.legacyQinQ;

/** The octets that a tag takes after its EtherType, of which the last two are the next EtherType. 0 if it is no tag. */
export function tagLength(type: number): number {
  if (isVlanTag(type)) return 4;
  if (type === EtherType.vnTag) return 6;
  if (type === EtherType.tTag) return 8;
  return type === EtherType.fabricPath ? 2 + ETHERNET_HEADER : 0;
}

/** The EtherType for a PPP protocol number, or 0. */
export function etherTypeOfPpp(protocol: number): number {
  if (protocol === 0x0021) return EtherType.ipv4;
  if (protocol === 0x0057) return EtherType.ipv6;
  if (protocol === 0x002b) return EtherType.ipx;
  if (protocol === 0x0281) return EtherType.mpls;
  return protocol === 0x0283 ? EtherType.mplsMulticast : 0;
}

/**
 * MPLS doesn't say what it carries, and a pseudowire's MAC address may start as IP does. So the length that IP would
 * state has to fit the `room` that is left, up to Ethernet's padding and FCS.
 */
export function looksLikeIp(view: DataView, at: number, room: number): boolean {
  const first = view.getUint8(at);
  if (first >> 4 !== 6 && (first >> 4 !== 4 || (first & 15) < 5)) return false;
  const length = first >> 4 === 6 ? 40 + view.getUint16(at + 4) : view.getUint16(at + 2);
  return length >= 20 && length <= room && room <= Math.max(length, PADDED_LENGTH) + FCS;
}

/** Whether a type field says IP, or something that can lead to it. */
const leadsToIp = (type: number): boolean =>
  type === EtherType.ipv4 ||
  type === EtherType.ipv6 ||
  type === EtherType.pppoe ||
  type === EtherType.mpls ||
  tagLength(type) > 0;

/** Where a pseudowire's Ethernet header starts, with or without RFC 4448's control word before it, or `ABSENT`. */
export function pseudowireStart(view: DataView, at: number, end: number): number {
  const behindWord = at + CONTROL_WORD;
  const mayHaveWord = behindWord + ETHERNET_HEADER <= end && view.getUint8(at) >> 4 === 0;
  if (mayHaveWord && view.getUint8(at) === 0 && leadsToIp(view.getUint16(behindWord + 12))) return behindWord;
  return at + ETHERNET_HEADER <= end && leadsToIp(view.getUint16(at + 12)) ? at : ABSENT;
}

/** Where IP starts behind any run of PPPoE, MPLS, pseudowires and their tags. `ABSENT` if something else is there. */
export function findIp(frame: Frame, type: number, at: number): number {
  const { view, bytes, start, originalLength } = frame.packet;
  for (;;) {
    if (type === EtherType.ipv4 || type === EtherType.ipv6) {
      return frame.has(at, 1) && bytes[at] >> 4 === (type === EtherType.ipv4 ? 4 : 6) ? at : ABSENT;
    } else if (type === EtherType.pppoe) {
      if (!frame.has(at, PPPOE_HEADER + 2) || view.getUint16(at) !== PPPOE_SESSION) return ABSENT;
      at += PPPOE_HEADER;
      const isCompressed = (bytes[at] & 1) === 1;
      type = etherTypeOfPpp(isCompressed ? bytes[at] : view.getUint16(at));
      at += isCompressed ? 1 : 2;
    } else if (type === EtherType.mpls || type === EtherType.mplsMulticast) {
      do {
        if (!frame.has(at, 4 + 6)) return ABSENT;
        at += 4;
      } while ((bytes[at - 2] & 1) === 0);
      if (looksLikeIp(view, at, start + originalLength - at)) return at;
      const ethernet = pseudowireStart(view, at, frame.end);
      // Offloading or a trailer can also make IP's length differ.
      if (ethernet === ABSENT) return bytes[at] === 0x45 || bytes[at] >> 4 === 6 ? at : ABSENT;
      at = ethernet + ETHERNET_HEADER;
      type = view.getUint16(at - 2);
    } else {
      const length = tagLength(type);
      if (length === 0 || !frame.has(at, length)) return ABSENT;
      at += length;
      type = view.getUint16(at - 2);
    }
  }
}
