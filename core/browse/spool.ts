import { readSync } from 'node:fs';
import { Packet, type PacketSink } from '../capture/packet.ts';
import { ScratchFile } from '../capture/scratch-file.ts';

const BUFFER_LENGTH = 1024 * 1024;
const HEADER_LENGTH = 24;

/** Frames that can't be read back from their file, because it is compressed or they were merged with another's. */
export class Spool {
  private readonly file = new ScratchFile();
  private pending = Buffer.allocUnsafeSlow(2 * BUFFER_LENGTH + HEADER_LENGTH);
  private readonly view = new DataView(this.pending.buffer);
  private used = 0;

  get length(): number {
    return this.file.length + this.used;
  }

  add(packet: Packet): void {
    if (this.used >= BUFFER_LENGTH) {
      this.file.append(this.pending.subarray(0, this.used));
      this.used = 0;
    }
    const { view, used: at } = this;
    view.setUint32(at, packet.capturedLength, true);
    view.setUint32(at + 4, packet.originalLength, true);
    view.setUint32(at + 8, packet.seconds, true);
    view.setUint32(at + 12, packet.nanoseconds, true);
    view.setUint32(at + 16, packet.interfaceId, true);
    view.setUint16(at + 20, packet.linkType, true);
    view.setUint8(at + 22, packet.fcsLength);
    view.setUint8(at + 23, packet.errors);
    this.pending.set(packet.bytes.subarray(packet.start, packet.start + packet.capturedLength), at + HEADER_LENGTH);
    this.used += HEADER_LENGTH + packet.capturedLength;
  }

  /** Fills the buffer with what was added from this offset on. */
  read(buffer: Buffer, offset: number): number {
    const { descriptor, length } = this.file;
    const stored = Math.max(0, Math.min(buffer.length, length - offset));
    return (
      readSync(descriptor, buffer, 0, stored, offset) +
      this.pending.copy(buffer, stored, Math.max(0, offset - length), this.used)
    );
  }

  parse(bytes: Buffer, sink: PacketSink): void {
    const packet = new Packet();
    packet.useBytes(bytes);
    const { view } = packet;
    for (let at = 0; at < bytes.length; at = packet.start + packet.capturedLength) {
      packet.start = at + HEADER_LENGTH;
      packet.capturedLength = view.getUint32(at, true);
      packet.originalLength = view.getUint32(at + 4, true);
      packet.seconds = view.getUint32(at + 8, true);
      packet.nanoseconds = view.getUint32(at + 12, true);
      packet.interfaceId = view.getUint32(at + 16, true);
      packet.linkType = view.getUint16(at + 20, true);
      packet.fcsLength = view.getUint8(at + 22);
      packet.errors = view.getUint8(at + 23);
      sink(packet);
    }
  }

  close(): void {
    this.file.close();
  }
}
