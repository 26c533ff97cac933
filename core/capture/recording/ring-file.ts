import { closeSync, fstatSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { CaptureDetails } from '../formats/encoder.ts';
import { PcapngEncoder } from '../formats/pcapng-encoder.ts';
import type { Packet } from '../packet.ts';
import { markOf, nameFor, type Place, type RecordedFile } from './recorded-files.ts';
import type { Stretch } from './stretch.ts';

/** The most that pcapng adds to a frame. */
const FRAME_OVERHEAD = 48;

export const timeOf = ({ seconds, nanoseconds }: Packet): number => seconds * 1000 + nanoseconds / 1e6;

/** The file that a ring is writing. It grows by whole blocks, so other programs can read it at any time. */
export class RingFile {
  readonly record: RecordedFile;
  readonly openedAt = performance.now();
  readonly encoder: PcapngEncoder;
  /** With what has yet to be written. */
  roughBytes = 0;
  private readonly descriptor: number;
  /** The number of the first frame that has yet to be written. */
  private next: number;

  constructor(
    folder: string,
    place: Place,
    first: Packet,
    interfaces: CaptureDetails['interfaces'],
    private readonly events: { writing(bytes: number): void; wrote(stretch: Stretch): void },
  ) {
    const from = timeOf(first);
    const name = nameFor(from, place);
    this.record = { ...place, path: join(folder, name), bytes: 0, from, to: from, writtenAt: Date.now() };
    this.next = place.frame;
    this.descriptor = openSync(this.record.path, 'wx', 0o600);
    this.encoder = new PcapngEncoder((bytes) => this.write(bytes), { comment: markOf(name), interfaces });
  }

  get isDeleted(): boolean {
    return fstatSync(this.descriptor).nlink === 0;
  }

  add(packet: Packet, time: number): void {
    this.encoder.add(packet);
    this.roughBytes += packet.capturedLength + FRAME_OVERHEAD;
    if (time > this.record.to) this.record.to = time;
  }

  /** Drops what has not been written, and the part of a frame that a failed write has left. */
  close(): void {
    try {
      if (fstatSync(this.descriptor).size > this.record.bytes) ftruncateSync(this.descriptor, this.record.bytes);
    } finally {
      closeSync(this.descriptor);
    }
  }

  private write(bytes: Uint8Array): void {
    const { record, events, next: first } = this;
    const { length } = bytes;
    this.next = record.frame + this.encoder.frames;
    const stretch = { path: record.path, offset: record.bytes, length, first, end: this.next };
    events.writing(length);
    try {
      for (let at = 0; at < length;) at += writeSync(this.descriptor, bytes, at);
    } catch (error) {
      // The file is given up, so nothing overwrites the encoder's bytes.
      events.wrote({ ...stretch, unwritten: bytes });
      throw error;
    }
    record.bytes += length;
    record.writtenAt = Date.now();
    events.wrote(stretch);
  }
}
