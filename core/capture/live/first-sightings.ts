import { HASH_SEED, mix } from '../../base/tables/hash-index.ts';
import type { HostLink } from '../host/interface.ts';
import { Direction, type Packet } from '../packet.ts';

const SLOTS = 1 << 16;
/** A forwarded packet may wait this long for its next hop's address. */
const MEMORY_MS = 3000;
const MAX_DEVICES = 20_000;
const HASHED_OCTETS = 48;
const COOKED_TYPE = 14;
const EtherType = { ipv4: 0x0800, ipv6: 0x86dd, dot1q: 0x8100, dot1ad: 0x88a8 } as const;
const TCP = 6;
const UDP = 17;
const TCP_ACK = 0x10;
/** The words of a slot. `device` is 0 for a packet that came in. */
const Word = { key: 0, detail: 1, source: 2, destination: 3, hops: 4, device: 5, time: 6 } as const;
const WORDS = 8;

function hashOf(hash: number, bytes: Uint8Array, from: number, to: number): number {
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return mix(hash, 0);
}

/**
 * Linux's `any` shows a packet on every device that it passes. This picks one sighting: where the packet came in, or
 * where the host's own packet first went out. A sender's repeats all count.
 */
export class FirstSightings {
  private readonly slots = new Int32Array(SLOTS * WORDS);
  private readonly mirrors = new Map<number, HostLink['mirrors']>();
  /** Of the packet at hand: what neither a router, nor address translation, nor segmentation changes. */
  private key = 0;
  /** What else tells it from the sender's next packet. */
  private detail = 0;
  private source = 0;
  private destination = 0;
  private hops = 0;

  /** `listLinks` is asked again when a frame comes from a device that is new. */
  constructor(private readonly listLinks: () => readonly HostLink[]) {}

  /** A container's veth pair is made with both ends here, so what holds for a device is trusted only once it is up. */
  follow(links: Iterable<HostLink>): void {
    if (this.mirrors.size > MAX_DEVICES) this.mirrors.clear();
    for (const { systemIndex, mirrors, up } of links) {
      if (up) this.mirrors.set(systemIndex, mirrors);
      else this.mirrors.delete(systemIndex);
    }
  }

  /** `packet` has a cooked header. */
  isFirst(packet: Packet, device: number): boolean {
    if (!this.mirrors.has(device)) this.learn(device);
    const mirrors = this.mirrors.get(device);
    const isOutbound = packet.direction === Direction.outbound;
    if (mirrors === 'all' || (isOutbound && mirrors === 'sent')) return false;
    this.describe(packet);
    const { slots } = this;
    const slot = (this.key & (SLOTS - 1)) * WORDS;
    const time = (packet.seconds * 1000 + packet.nanoseconds / 1e6) | 0;
    const isKnown = slots[slot + Word.key] === this.key && Math.abs((time - slots[slot + Word.time]) | 0) <= MEMORY_MS;
    if (isOutbound && isKnown && this.continues(slot, device)) return false;
    slots[slot + Word.key] = this.key;
    slots[slot + Word.detail] = this.detail;
    slots[slot + Word.source] = this.source;
    slots[slot + Word.destination] = this.destination;
    slots[slot + Word.hops] = this.hops;
    slots[slot + Word.device] = isOutbound ? device : 0;
    slots[slot + Word.time] = time;
    return isOutbound || mirrors !== 'received';
  }

  private learn(device: number): void {
    const links = this.listLinks();
    this.follow(links);
    this.mirrors.set(device, links.find(({ systemIndex }) => systemIndex === device)?.mirrors);
  }

  /** Whether the packet that is going out is the slot's: bridged, routed, or flooded to one more port. */
  private continues(slot: number, device: number): boolean {
    const { slots } = this;
    const hasSameEnds =
      slots[slot + Word.source] === this.source && slots[slot + Word.destination] === this.destination;
    const firstDevice = slots[slot + Word.device];
    if (firstDevice !== 0) return firstDevice !== device && hasSameEnds && slots[slot + Word.detail] === this.detail;
    const isAnswer = slots[slot + Word.destination] === this.source;
    return hasSameEnds || (slots[slot + Word.hops] === this.hops + 1 && !isAnswer);
  }

  private describe({ bytes, view, start, capturedLength }: Packet): void {
    const end = start + capturedLength;
    let at = start + COOKED_TYPE;
    let type = view.getUint16(at);
    while ((type === EtherType.dot1q || type === EtherType.dot1ad) && at + 6 <= end) type = view.getUint16((at += 4));
    at += 2;
    const isIpv4 = type === EtherType.ipv4 && at + 20 <= end;
    if (!isIpv4 && !(type === EtherType.ipv6 && at + 40 <= end)) {
      this.key = hashOf(HASH_SEED ^ type, bytes, at, Math.min(end, at + HASHED_OCTETS));
      this.detail = this.source = this.destination = this.hops = 0;
      return;
    }
    const size = isIpv4 ? 4 : 16;
    const addresses = at + (isIpv4 ? 12 : 8);
    const transport = at + (isIpv4 ? (bytes[at] & 0xf) * 4 : 40);
    const length = isIpv4 ? view.getUint16(at + 2) : 40 + view.getUint16(at + 4);
    const fragment = isIpv4 ? view.getUint16(at + 6) & 0x1fff : 0;
    const protocol = fragment === 0 ? bytes[at + (isIpv4 ? 9 : 6)] : 0;
    const hasPorts = (protocol === TCP || protocol === UDP) && transport + 4 <= end;
    const identity = mix(HASH_SEED ^ length, isIpv4 ? (view.getUint16(at + 4) << 16) | fragment : 0);
    this.hops = bytes[at + (isIpv4 ? 8 : 7)];
    this.source = hashOf(hasPorts ? view.getUint16(transport) << 8 : 0, bytes, addresses, addresses + size);
    const destination = addresses + size;
    this.destination = hashOf(
      hasPorts ? view.getUint16(transport + 2) << 8 : 0,
      bytes,
      destination,
      destination + size,
    );
    if (protocol === TCP && transport + 14 <= end) {
      // The segments that a long frame is cut into on its way out share only their acknowledgement number.
      this.key = mix(HASH_SEED, view.getInt32(transport + (bytes[transport + 13] & TCP_ACK ? 8 : 4)));
      this.detail = mix(identity, view.getInt32(transport + 4));
    } else {
      // Translation rewrites the ports and the checksum in the first eight octets.
      this.key = hashOf(identity, bytes, transport + 8, Math.min(end, at + length, transport + 8 + HASHED_OCTETS));
      this.detail = 0;
    }
  }
}
