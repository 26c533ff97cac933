import { readSync } from 'node:fs';
import type { ByteReader } from './byte-reader.ts';
import { NetmonFile, type ReadAt } from './formats/netmon.ts';
import { BrokenStream } from './packing/broken-stream.ts';
import { ScratchFile } from './scratch-file.ts';

const WINDOW_LENGTH = 64 * 1024;

type ReadInto = (buffer: Buffer, offset: number) => number;

/** Frames mostly follow one another, so many are read at once. */
function buffered(readInto: ReadInto): ReadAt {
  let room = Buffer.allocUnsafe(WINDOW_LENGTH);
  let [start, end] = [0, 0];
  return (offset, length) => {
    if (offset < start || offset + length > end) {
      if (length > room.length) room = Buffer.allocUnsafe(length);
      [start, end] = [offset, offset + readInto(room, offset)];
    }
    return room.subarray(offset - start, Math.min(offset + length, end) - start);
  };
}

/** A Network Monitor file as pcapng. Without `inPlace`, as from a pipe or a compressed file, it is copied first. */
export async function* netmonAsPcapng(
  input: ByteReader,
  inPlace: { readonly readInto: ReadInto; readonly length: number } | undefined,
  ...listeners: Parameters<NetmonFile['asPcapng']>
): AsyncGenerator<Buffer> {
  if (inPlace) return yield* new NetmonFile(buffered(inPlace.readInto), inPlace.length).asPcapng(...listeners);
  const copy = new ScratchFile();
  try {
    let fault: BrokenStream | undefined;
    try {
      for (let chunk; (chunk = await input.some()).length > 0;) copy.append(chunk);
    } catch (error) {
      if (!(error instanceof BrokenStream)) throw error;
      fault = error;
    }
    const readAt = buffered((buffer, offset) => readSync(copy.descriptor, buffer, 0, buffer.length, offset));
    yield* new NetmonFile(readAt, copy.length).asPcapng(...listeners);
    if (fault) throw fault;
  } finally {
    copy.close();
  }
}
