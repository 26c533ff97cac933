// Where the header of each kind of tunnel ends, and what it says follows.
import { LinkType } from '../../capture/packet.ts';
import { ABSENT, EtherType, IpProtocol, type Frame } from '../frame.ts';

export const Tunnel = { none: 0, gre: 1, erspan: 2, vxlan: 3, geneve: 4, tzsp: 5, gtp: 6, ipip: 7 } as const;
export const TUNNEL_NAMES: readonly string[] = Object.keys(Tunnel);
export const TUNNEL_TITLES: readonly string[] = ['', 'GRE', 'ERSPAN', 'VXLAN', 'Geneve', 'TZSP', 'GTP-U', 'IP in IP'];

export const TunnelPort = {
  gtp: 2152,
  vxlan: 4789,
  vxlanGpe: 4790,
  geneve: 6081,
  /** Linux's default, from before IANA gave VXLAN a port. */
  linuxVxlan: 8472,
  tzsp: 37008,
} as const;

export const GreFlag = {
  checksum: 0x8000,
  routing: 0x4000,
  key: 0x2000,
  sequence: 0x1000,
  ack: 0x80,
  version: 7,
} as const;
export const GreType = { erspan: 0x88be, erspan3: 0x22eb } as const;
export const GtpFlag = { extension: 4, sequence: 2, optional: 7 } as const;
export const GTP_USER_DATA = 255;
export const TzspTag = { padding: 0, end: 1 } as const;
const VXLAN_HAS_NETWORK = 8;
/** An IPv4 header, and so less than any tunnel holds. It also covers the fixed part of each header here. */
const SHORTEST = 20;

/** What a tunnel's header says. The readers refill it. */
export class Opening {
  tunnel: number = Tunnel.none;
  linkType: number = LinkType.ethernet;
  start = 0;
  /** The key, session or network that it names, if both directions share that. */
  key = 0;

  set(tunnel: number, linkType: number, start: number, key: number): boolean {
    this.tunnel = tunnel;
    this.linkType = linkType;
    this.start = start;
    this.key = key;
    return linkType !== ABSENT;
  }
}

function linkTypeOf(etherType: number): number {
  if (etherType === EtherType.ipv4 || etherType === EtherType.ipv6) return LinkType.raw;
  if (etherType === EtherType.bridged) return LinkType.ethernet;
  if (etherType === EtherType.ppp) return LinkType.ppp;
  return etherType === EtherType.mpls ? LinkType.mpls : ABSENT;
}

/** RFC 2784 and 2890, and PPTP's version 1 (RFC 2637). */
function readGre(view: DataView, at: number, end: number, opening: Opening): boolean {
  const flags = view.getUint16(at);
  const type = view.getUint16(at + 2);
  const version = flags & GreFlag.version;
  if (version > 1 || (flags & GreFlag.routing) !== 0) return false;
  at += (flags & GreFlag.checksum) !== 0 ? 8 : 4;
  // PPTP's key holds a length, and a call's number that differs by direction.
  const key = (flags & GreFlag.key) !== 0 && version === 0 ? view.getInt32(at) : 0;
  if ((flags & GreFlag.key) !== 0) at += 4;
  if ((flags & GreFlag.sequence) !== 0) at += 4;
  if ((flags & GreFlag.ack) !== 0 && version === 1) at += 4;
  if (type !== GreType.erspan && type !== GreType.erspan3) return opening.set(Tunnel.gre, linkTypeOf(type), at, key);
  // ERSPAN I has no header, and shows only by the lack of a sequence number.
  if (type === GreType.erspan && (flags & GreFlag.sequence) === 0)
    return opening.set(Tunnel.erspan, LinkType.ethernet, at, key);
  return at + SHORTEST <= end && readErspan(view, at, opening);
}

export const linkTypeOfErspan = (frameType: number): number =>
  frameType === 0 ? LinkType.ethernet : frameType === 2 ? LinkType.raw : ABSENT;

function readErspan(view: DataView, at: number, opening: Opening): boolean {
  const version = view.getUint8(at) >> 4;
  const session = view.getUint16(at + 2) & 0x3ff;
  if (version === 1) return opening.set(Tunnel.erspan, LinkType.ethernet, at + 8, session);
  const flags = view.getUint16(at + 10);
  const linkType = linkTypeOfErspan((flags >> 10) & 31);
  return version === 2 && opening.set(Tunnel.erspan, linkType, at + ((flags & 1) !== 0 ? 20 : 12), session);
}

/** The generic protocol extension may name a next protocol: IPv4, IPv6 or Ethernet. */
export function linkTypeOfVxlan(flags: number, next: number): number {
  if ((flags & 4) === 0 || next === 3) return LinkType.ethernet;
  return next === 1 || next === 2 ? LinkType.raw : ABSENT;
}

/** RFC 7348. */
function readVxlan(view: DataView, at: number, isGeneric: boolean, opening: Opening): boolean {
  const flags = view.getUint8(at);
  if ((flags & VXLAN_HAS_NETWORK) === 0 || (flags & 0x70) !== 0 || view.getUint8(at + 7) !== 0) return false;
  const linkType = isGeneric ? linkTypeOfVxlan(flags, view.getUint8(at + 3)) : LinkType.ethernet;
  return opening.set(Tunnel.vxlan, linkType, at + 8, view.getInt32(at + 4) >>> 8);
}

/** RFC 8926. */
function readGeneve(view: DataView, at: number, opening: Opening): boolean {
  const first = view.getUint8(at);
  const linkType = first >> 6 === 0 ? linkTypeOf(view.getUint16(at + 2)) : ABSENT;
  return opening.set(Tunnel.geneve, linkType, at + 8 + 4 * (first & 63), view.getInt32(at + 4) >>> 8);
}

/** 3GPP TS 29.281. Each direction has an endpoint identifier of its own, so that can't name the tunnel. */
function readGtp(view: DataView, at: number, end: number, opening: Opening): boolean {
  const flags = view.getUint8(at);
  if (flags >> 4 !== 3 || view.getUint8(at + 1) !== GTP_USER_DATA) return false;
  at += (flags & GtpFlag.optional) !== 0 ? 12 : 8;
  while ((flags & GtpFlag.extension) !== 0 && at < end && view.getUint8(at - 1) !== 0) {
    if (view.getUint8(at) === 0) return false;
    at += 4 * view.getUint8(at);
  }
  const version = at < end ? view.getUint8(at) >> 4 : 0;
  return (version === 4 || version === 6) && opening.set(Tunnel.gtp, LinkType.raw, at, 0);
}

export const linkTypeOfTzsp = (encapsulation: number): number =>
  encapsulation === 1 ? LinkType.ethernet : encapsulation === 18 ? LinkType.ieee80211 : ABSENT;

function readTzsp(view: DataView, at: number, end: number, opening: Opening): boolean {
  if (view.getUint8(at) !== 1 || view.getUint8(at + 1) > 1) return false;
  const linkType = linkTypeOfTzsp(view.getUint16(at + 2));
  for (at += 4; at + 1 < end;) {
    const tag = view.getUint8(at);
    if (tag === TzspTag.end) return opening.set(Tunnel.tzsp, linkType, at + 1, 0);
    at += tag === TzspTag.padding ? 1 : 2 + view.getUint8(at + 1);
  }
  return false;
}

/** `port` is a `TunnelPort`. */
export function readUdpTunnel(view: DataView, at: number, end: number, port: number, opening: Opening): boolean {
  if (at === ABSENT || at + SHORTEST > end) return false;
  if (port === TunnelPort.gtp) return readGtp(view, at, end, opening);
  if (port === TunnelPort.geneve) return readGeneve(view, at, opening);
  if (port === TunnelPort.tzsp) return readTzsp(view, at, end, opening);
  return readVxlan(view, at, port === TunnelPort.vxlanGpe, opening);
}

/** By the numbers in the headers that are decoded already. It is all that a plain frame pays. */
export function mayBeTunnel({ ipProtocol, sourcePort, destinationPort: port }: Frame): boolean {
  if (ipProtocol === IpProtocol.tcp) return false;
  if (ipProtocol !== IpProtocol.udp)
    return ipProtocol === IpProtocol.gre || ipProtocol === IpProtocol.ipv4 || ipProtocol === IpProtocol.ipv6;
  return (
    sourcePort === TunnelPort.gtp ||
    port === TunnelPort.gtp ||
    port === TunnelPort.vxlan ||
    port === TunnelPort.vxlanGpe ||
    port === TunnelPort.geneve ||
    port === TunnelPort.linuxVxlan ||
    port === TunnelPort.tzsp
  );
}

/** For a frame that `mayBeTunnel`. */
export function readTunnel(frame: Frame, opening: Opening): boolean {
  const { ipProtocol, transportOffset: at, end } = frame;
  if (ipProtocol === IpProtocol.udp) {
    const port = frame.sourcePort === TunnelPort.gtp ? TunnelPort.gtp : frame.destinationPort;
    return readUdpTunnel(frame.packet.view, frame.payloadOffset, frame.payloadEnd, port, opening);
  }
  if (at === ABSENT || at + SHORTEST > end) return false;
  if (ipProtocol === IpProtocol.gre) return readGre(frame.packet.view, at, end, opening);
  return opening.set(Tunnel.ipip, LinkType.raw, at, 0);
}
