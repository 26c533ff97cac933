import { RING_BLOCK_LENGTH, RingBlock } from '../helper/protocol.ts';
import { Direction, LinkType, Packet } from '../packet.ts';

const STREAM_HEADER_LENGTH = 2;
/** Offsets in a `struct tpacket3_hdr`, and in the `sockaddr_ll` after it. */
const Header = {
  next: 0,
  seconds: 4,
  nanoseconds: 8,
  capturedLength: 12,
  originalLength: 16,
  status: 20,
  frame: 24,
  tag: 32,
  tagType: 36,
  protocol: 50,
  device: 52,
  hardwareType: 56,
  packetType: 58,
  addressLength: 59,
  address: 60,
} as const;
const Status = { tagged: 0x10, hasTagType: 0x40 } as const;
const OUTGOING = 4;
const DOT1Q = 0x8100;
const TAG_LENGTH = 4;
const MACS_LENGTH = 12;
const COOKED_LENGTH = 16;

/** `device` is the system's index of the interface that showed the frame, or 0 if that is not known. */
export type DeviceSink = (packet: Packet, device: number) => void;

/** Turns the blocks of Linux's capture ring, pushed in chunks of any size, into the packets that libpcap would give. */
export class RingParser {
  readonly name = "the helper's output";
  problem: string | undefined;
  private readonly packet = new Packet();
  private readonly block = Buffer.alloc(RING_BLOCK_LENGTH + RingBlock.headerLength);
  private filled = 0;
  private wanted = STREAM_HEADER_LENGTH;

  constructor(
    private readonly sink: DeviceSink,
    private readonly snapLength: number,
  ) {
    this.packet.useBytes(this.block);
  }

  /** A chunk that is read to here is not copied. It has room for the rest of the block, and the next one's header. */
  room(): Buffer {
    const isInBody = this.wanted > RingBlock.headerLength;
    return this.block.subarray(this.filled, this.wanted + (isInBody ? RingBlock.headerLength : 0));
  }

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length && this.problem === undefined;) {
      const length = Math.min(chunk.length - at, this.wanted - this.filled);
      const isInPlace = chunk.buffer === this.block.buffer && chunk.byteOffset + at === this.filled;
      if (!isInPlace) chunk.copy(this.block, this.filled, at, at + length);
      at += length;
      this.filled += length;
      if (this.filled === this.wanted) this.advance();
    }
  }

  private advance(): void {
    if (this.wanted === RingBlock.headerLength) {
      this.wanted = this.block.readUInt32LE(RingBlock.length);
      if (this.wanted <= RingBlock.headerLength || this.wanted > RING_BLOCK_LENGTH) this.problem = 'is damaged';
      return;
    }
    if (this.wanted === STREAM_HEADER_LENGTH) this.packet.linkType = this.block[1];
    else this.parseBlock();
    this.filled = 0;
    this.wanted = RingBlock.headerLength;
  }

  private parseBlock(): void {
    const { packet, block, sink, snapLength } = this;
    const { view } = packet;
    let at = view.getInt32(RingBlock.firstFrame, true);
    for (let left = view.getInt32(RingBlock.frames, true); left > 0; left--) {
      packet.seconds = view.getUint32(at + Header.seconds, true);
      packet.nanoseconds = view.getInt32(at + Header.nanoseconds, true);
      packet.capturedLength = view.getInt32(at + Header.capturedLength, true);
      packet.originalLength = view.getInt32(at + Header.originalLength, true);
      packet.start = at + view.getUint16(at + Header.frame, true);
      packet.direction = block[at + Header.packetType] === OUTGOING ? Direction.outbound : Direction.inbound;
      if (packet.linkType === LinkType.linuxSll) this.addCookedHeader(at);
      if (block[at + Header.status] & Status.tagged && packet.linkType !== LinkType.raw) this.restoreTag(at);
      if (packet.capturedLength > snapLength) packet.capturedLength = snapLength;
      sink(packet, view.getInt32(at + Header.device, true));
      at += view.getInt32(at + Header.next, true);
    }
  }

  /** The kernel leaves room before each frame. */
  private growFront(octets: number): number {
    const { packet } = this;
    packet.capturedLength += octets;
    packet.originalLength += octets;
    return (packet.start -= octets);
  }

  private addCookedHeader(header: number): void {
    const { block } = this;
    const { view } = this.packet;
    const start = this.growFront(COOKED_LENGTH);
    view.setUint16(start, block[header + Header.packetType]);
    view.setUint16(start + 2, view.getUint16(header + Header.hardwareType, true));
    view.setUint16(start + 4, block[header + Header.addressLength]);
    view.setInt32(start + 6, view.getInt32(header + Header.address));
    view.setInt32(start + 10, view.getInt32(header + Header.address + 4));
    view.setUint16(start + 14, view.getUint16(header + Header.protocol));
  }

  /** The kernel keeps a frame's outer VLAN tag beside it. */
  private restoreTag(header: number): void {
    const { block, packet } = this;
    const { view } = packet;
    const before = packet.linkType === LinkType.ethernet ? MACS_LENGTH : COOKED_LENGTH - 2;
    const start = this.growFront(TAG_LENGTH);
    for (let at = start; at < start + before; at += 2) view.setUint16(at, view.getUint16(at + TAG_LENGTH));
    const hasType = block[header + Header.status] & Status.hasTagType;
    view.setUint16(start + before, hasType ? view.getUint16(header + Header.tagType, true) : DOT1Q);
    view.setUint16(start + before + 2, view.getUint16(header + Header.tag, true));
  }
}
