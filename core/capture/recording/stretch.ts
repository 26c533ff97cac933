import { closeSync, openSync, readSync } from 'node:fs';
import { BlockType, PACKET_DATA_OFFSET } from '../formats/pcapng-codes.ts';
import { Packet } from '../packet.ts';

const SECOND = 1e9;

/** What one write has added to a ring's file: whole blocks. */
export interface Stretch {
  readonly path: string;
  readonly offset: number;
  readonly length: number;
  /** The numbers in their run of its first frame, and of the one after its last. */
  readonly first: number;
  readonly end: number;
  /** Its octets, if the write has failed. */
  readonly unwritten?: Uint8Array;
}

/** Reads back what this run has written. A file's header is not needed, so a packet gets no interface or link type. */
export class StretchReader {
  private readonly packet = new Packet();

  /** Leaves out the frames that are no longer there. */
  read(stretch: Stretch, visit: (packet: Packet, number: number) => void): void {
    const filled = this.load(stretch);
    const { packet } = this;
    const { view } = packet;
    for (let at = 0, number = stretch.first; number < stretch.end && at + PACKET_DATA_OFFSET <= filled;) {
      const end = at + view.getInt32(at + 4, true);
      if (end <= at || end > filled) return;
      if (view.getInt32(at, true) === BlockType.enhancedPacket) {
        this.setTime(view.getUint32(at + 12, true), view.getUint32(at + 16, true));
        packet.start = at + PACKET_DATA_OFFSET;
        packet.capturedLength = view.getInt32(at + 20, true);
        packet.originalLength = view.getInt32(at + 24, true);
        if (packet.capturedLength < 0 || packet.start + packet.capturedLength > end) return;
        visit(packet, number++);
      }
      at = end;
    }
  }

  private load({ path, offset, length, unwritten }: Stretch): number {
    const { packet } = this;
    if (packet.bytes.length < length) packet.useBytes(Buffer.alloc(2 * length));
    if (unwritten) {
      packet.bytes.set(unwritten);
      return length;
    }
    let descriptor: number | undefined;
    try {
      return readSync((descriptor = openSync(path, 'r')), packet.bytes, 0, length, offset);
    } catch {
      return 0;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  /** A double rounds the sum, perhaps up to the next second. The low word is exact. */
  private setTime(high: number, low: number): void {
    const seconds = Math.round((high * 2 ** 32 + low) / SECOND);
    const rest = (low - Math.imul(seconds, SECOND)) | 0;
    this.packet.seconds = (rest < 0 ? seconds - 1 : seconds) >>> 0;
    this.packet.nanoseconds = rest < 0 ? rest + SECOND : rest;
  }
}
