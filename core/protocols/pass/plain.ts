import { LinkType } from '../../capture/packet.ts';
import { ABSENT, EtherType, Fragment, type Frame, IpProtocol, Shim } from '../../decode/frame.ts';
import { mayBeTunnel } from '../../decode/tunnels/headers.ts';
import { ERRORS, V6 } from '../icmp/message.ts';
import { IP_HEADER } from '../ip/ipv4.ts';
import { IPV6_HEADER } from '../ip/ipv6.ts';

/** Links that put nothing that rows have a place for before IP. */
const BARE_LINKS: readonly number[] = [
  LinkType.raw,
  LinkType.ipv4,
  LinkType.ipv6,
  LinkType.null,
  LinkType.loop,
  LinkType.linuxSll,
  LinkType.linuxSll2,
];

/** Whether IP's length ends the datagram inside the TCP or UDP header. Segmentation offload leaves it at zero. */
function endsInHeader({ packet, ipVersion, networkOffset, payloadOffset }: Frame): boolean {
  const length = (ipVersion === 4 ? IP_HEADER.len : IPV6_HEADER.plen).in(packet.bytes, networkOffset);
  return length > 0 && networkOffset + (ipVersion === 4 ? 0 : IPV6_HEADER.octets) + length < payloadOffset;
}

/** Whether the frame has one of each header, all where tcpdump would look for them. */
export function isPlain(frame: Frame): boolean {
  const { ipVersion, ipProtocol, transportOffset, networkOffset, packet, tags } = frame;
  if (networkOffset === ABSENT) return false;
  const hasOneLink =
    packet.linkType === LinkType.ethernet
      ? tags <= 2 && networkOffset === packet.start + 14 + 4 * tags
      : tags === 0 && BARE_LINKS.includes(packet.linkType);
  if (!hasOneLink || frame.shim !== Shim.none) return false;
  if (ipVersion === 0) return frame.networkType === EtherType.arp;
  if (frame.fragment !== Fragment.none || frame.truncated) return false;
  if (ipVersion === 6 && transportOffset !== networkOffset + IPV6_HEADER.octets) return false;
  if (frame.payloadLength === 0 && endsInHeader(frame)) return false;
  if (ipProtocol === IpProtocol.tcp) return true;
  if (ipProtocol === IpProtocol.icmp) return !(frame.packet.bytes[transportOffset] in ERRORS);
  return ipProtocol === IpProtocol.icmpv6 ? frame.packet.bytes[transportOffset] > V6.lastError : !mayBeTunnel(frame);
}
