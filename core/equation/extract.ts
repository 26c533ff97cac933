import { pathList } from '../capture/file-list.ts';
import type { PacketSink } from '../capture/packet.ts';
import { type CapturePaths, Reading, type ReadOptions } from '../capture/read-capture.ts';
import { type CaptureWriter, writeCapture } from '../capture/write-capture.ts';
import { Classifier } from '../decode/classifier.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { compileEquation } from './equation.ts';

/** Copies the frames that match. It follows their flows from the start, so that names such as `dns` work both ways. */
export async function extract(
  input: CapturePaths,
  output: string,
  equation: string,
  directory: Directory,
  options: ReadOptions & { onFrames?(read: number): void } = {},
): Promise<{ read: number; written: number }> {
  const matches = compileEquation(equation, directory);
  const classifier = new Classifier(directory);
  let writer: CaptureWriter;
  const sink: PacketSink = (packet) => {
    if (matches(classifier.frame, classifier.classify(packet))) writer.add(packet);
  };
  const reading: Reading = new Reading(input, sink, {
    ...options,
    onDrops: (frames) => writer.addDrops(frames),
    onProgress: (bytes, total) => {
      options.onProgress?.(bytes, total);
      options.onFrames?.(reading.frames);
    },
  });
  const details = { comment: equation, interfaces: reading.interfaces, inputs: pathList(input) };
  const { frames } = await writeCapture(output, details, (opened) => {
    writer = opened;
    return reading.run();
  });
  return { read: reading.frames, written: frames };
}
