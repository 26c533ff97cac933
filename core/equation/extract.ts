import { CaptureParser } from '../capture/capture-parser.ts';
import { inputName } from '../capture/input.ts';
import type { PacketSink } from '../capture/packet.ts';
import { readInto, type ReadOptions } from '../capture/read-capture.ts';
import { type CaptureWriter, writeCapture } from '../capture/write-capture.ts';
import { Classifier } from '../decode/classifier.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { compileEquation } from './equation.ts';

/** Copies the frames that match. It follows their flows from the start, so that names such as `dns` work both ways. */
export async function extract(
  input: string,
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
  const parser = new CaptureParser(inputName(input), sink, { onDrops: (frames) => writer.addDrops(frames) });
  const details = { comment: equation, interfaces: parser.interfaces, inputs: [input] };
  const { frames } = await writeCapture(output, details, (opened) => {
    writer = opened;
    return readInto(input, parser, { ...options, onChunk: () => options.onFrames?.(parser.frames) });
  });
  return { read: parser.frames, written: frames };
}
