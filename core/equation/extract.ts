import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { kindOf, pathList } from '../capture/file-list.ts';
import type { PacketSink } from '../capture/packet.ts';
import { type CapturePaths, readCapture, Reading, type ReadOptions } from '../capture/read-capture.ts';
import { type CaptureWriter, writeCapture } from '../capture/write-capture.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { compileEquation, type Filter, packetFilter } from './filter.ts';

type Options = ReadOptions & { onFrames?(read: number): void };

async function copy(
  input: CapturePaths,
  output: string,
  comment: string,
  matches: Filter,
  directory: Directory,
  options: Options,
): Promise<{ read: number; written: number }> {
  const picks = packetFilter(matches, directory);
  let writer: CaptureWriter;
  const sink: PacketSink = (packet) => {
    if (picks(packet)) writer.add(packet);
  };
  const reading: Reading = new Reading(input, sink, {
    ...options,
    onDrops: (frames) => writer.addDrops(frames),
    onProgress: (bytes, total) => {
      options.onProgress?.(bytes, total);
      options.onFrames?.(reading.frames);
    },
  });
  const details = { comment, interfaces: reading.interfaces, inputs: pathList(input) };
  const { frames } = await writeCapture(output, details, (opened) => {
    writer = opened;
    return reading.run();
  });
  return { read: reading.frames, written: frames };
}

/** Reports a reading as one half of the work. */
const asHalf =
  (half: 0 | 1, { onProgress }: Options): Options['onProgress'] =>
  (bytes, total) =>
    onProgress?.(bytes + half * (total ?? 0), total && 2 * total);

/** Copies the frames that match. For an equation that needs two readings, a pipe is first put in a temporary file. */
export async function extract(
  input: CapturePaths,
  output: string,
  equation: string,
  directory: Directory,
  options: Options = {},
): ReturnType<typeof copy> {
  const matches = compileEquation(equation, directory);
  const { survey } = matches;
  if (!survey) return copy(input, output, equation, matches, directory, options);
  if (pathList(input).some((path) => path === '-' || kindOf(path) === 'stream')) {
    const folder = await mkdtemp(join(tmpdir(), 'remora-'));
    const kept = join(folder, 'input.pcapng');
    try {
      await copy(input, kept, '', () => true, directory, options);
      return await extract(kept, output, equation, directory, options);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
  await readCapture(input, (packet) => survey(packet), { signal: options.signal, onProgress: asHalf(0, options) });
  return copy(input, output, equation, matches, directory, { ...options, onProgress: asHalf(1, options) });
}
