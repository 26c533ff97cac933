import { UserError } from '../../base/errors.ts';
import { linkTypeName } from '../link-types.ts';
import { LinkType, type Packet } from '../packet.ts';
import { CaptureEncoder, FULL_SNAP_LENGTH } from './encoder.ts';
import { PCAP_FCS_KNOWN, PCAP_HEADER_LENGTH, PCAP_RECORD_HEADER_LENGTH, PcapMagic } from './pcap.ts';

/** Writes pcap with nanosecond times. */
export class PcapEncoder extends CaptureEncoder {
  private linkType: number | undefined;

  add(packet: Packet): void {
    if (this.linkType === undefined) this.writeHeader(packet.linkType, packet.fcsLength);
    else if (packet.linkType !== this.linkType) {
      const mixed = `${linkTypeName(this.linkType)} and ${linkTypeName(packet.linkType)}`;
      throw new UserError(`a pcap file holds one link type, and these frames mix ${mixed}; save as .pcapng`);
    }
    const at = this.reserve(PCAP_RECORD_HEADER_LENGTH + packet.capturedLength);
    this.bytes.writeUInt32LE(packet.seconds, at);
    this.bytes.writeUInt32LE(packet.nanoseconds, at + 4);
    this.bytes.writeUInt32LE(packet.capturedLength, at + 8);
    this.bytes.writeUInt32LE(packet.originalLength, at + 12);
    this.copyFrame(packet, at + PCAP_RECORD_HEADER_LENGTH);
    this.frames++;
  }

  addDrops(): void {
    // The format has no field for them.
  }

  end(): void {
    if (this.linkType === undefined) this.writeHeader(this.details.interfaces?.[0]?.linkType ?? LinkType.ethernet, 0);
    this.flush();
  }

  private writeHeader(linkType: number, fcsLength: number): void {
    this.linkType = linkType;
    const at = this.reserve(PCAP_HEADER_LENGTH);
    const fcsBits = fcsLength > 0 ? PCAP_FCS_KNOWN | ((fcsLength >> 1) << 28) : 0;
    this.bytes.writeUInt32LE(PcapMagic.nanoseconds, at);
    this.bytes.writeUInt16LE(2, at + 4);
    this.bytes.writeUInt16LE(4, at + 6);
    this.bytes.writeUInt32LE(FULL_SNAP_LENGTH, at + 16);
    this.bytes.writeInt32LE(linkType | fcsBits, at + 20);
  }
}
