import { canonicalLinkType } from '../../capture/link-types.ts';
import { LinkType } from '../../capture/packet.ts';
import { EtherType, type Frame } from '../frame.ts';
import { decodeCooked, decodeCooked2, decodeLoopback, decodeRawIp } from './cooked.ts';
import { decodeEthernet, decodeNetwork } from './ethernet.ts';
import { decodeNflog, decodePflog } from './logs.ts';
import { decodeCiscoHdlc, decodePpp } from './serial.ts';
import { decodeWifi, decodeWifiBehindRadioHeader } from './wifi.ts';

/** Where the fields of Apple's packet tap header are. All are little-endian. */
export const Pktap = { length: 0, recordType: 4, linkType: 8, flags: 36, shortest: 108 } as const;
const PKTAP_PACKET = 1;
const PKTAP_OUTGOING = 2;

export function decodeLink(frame: Frame, linkType: number, at: number): void {
  switch (linkType) {
    case LinkType.ethernet:
      return decodeEthernet(frame, at);
    case LinkType.linuxSll:
      return decodeCooked(frame, at);
    case LinkType.linuxSll2:
      return decodeCooked2(frame, at);
    case LinkType.null:
    case LinkType.loop:
      return decodeLoopback(frame, at);
    case LinkType.raw:
    case LinkType.ipv4:
    case LinkType.ipv6:
      return decodeRawIp(frame, at);
    case LinkType.ppp:
    case LinkType.pppSerial:
      return decodePpp(frame, at);
    case LinkType.pppoe:
      return decodeNetwork(frame, EtherType.pppoe, at);
    case LinkType.mpls:
      return decodeNetwork(frame, EtherType.mpls, at);
    case LinkType.ciscoHdlc:
      return decodeCiscoHdlc(frame, at);
    case LinkType.ieee80211:
      return decodeWifi(frame, at, false);
    case LinkType.radiotap:
    case LinkType.ppi:
      return decodeWifiBehindRadioHeader(frame, linkType, at);
    case LinkType.nflog:
      return decodeNflog(frame, at);
    case LinkType.pflog:
      return decodePflog(frame, at);
    case LinkType.pktap:
    case LinkType.applePktap:
      return decodePktap(frame, at);
    default:
      frame.knownLink = false;
  }
}

/** Link type 149 is free for any private use, so the header has to be plausible. */
function decodePktap(frame: Frame, at: number): void {
  const { view, linkType, start } = frame.packet;
  frame.knownLink = linkType === LinkType.pktap;
  if (at !== start || !frame.has(at, Pktap.shortest)) return;
  const length = view.getUint32(at + Pktap.length, true);
  if (length < Pktap.shortest || !frame.has(at, length)) return;
  if (view.getUint32(at + Pktap.recordType, true) !== PKTAP_PACKET) return;
  frame.knownLink = true;
  frame.sentByHost = (view.getUint32(at + Pktap.flags, true) & PKTAP_OUTGOING) !== 0;
  decodeLink(frame, canonicalLinkType(view.getUint32(at + Pktap.linkType, true)), at + length);
}
