import { CaptureParser } from '../capture/capture-parser.ts';
import { inputName } from '../capture/input.ts';
import type { Packet, PacketSink } from '../capture/packet.ts';
import { readInto } from '../capture/read-capture.ts';
import { type CaptureWriter, writeCapture } from '../capture/write-capture.ts';
import { Classifier } from '../decode/classifier.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { compileEquation } from './equation.ts';

/** Passes on the packets that match. It has to see a capture's packets in order, since it follows their flows. */
export function filtering(equation: string, directory: Directory, sink: PacketSink): PacketSink {
  const matches = compileEquation(equation, directory);
  const classifier = new Classifier(directory);
  return (packet: Packet) => {
    if (matches(classifier.frame, classifier.classify(packet))) sink(packet);
  };
}

export async function extract(
  input: string,
  output: string,
  equation: string,
  directory: Directory,
  onWarning: (text: string) => void,
): Promise<{ read: number; written: number }> {
  let writer: CaptureWriter;
  const sink = filtering(equation, directory, (packet) => writer.add(packet));
  const parser = new CaptureParser(inputName(input), sink, { onDrops: (frames) => writer.addDrops(frames) });
  const details = { comment: equation, interfaces: parser.interfaces, inputs: [input] };
  const { frames } = await writeCapture(output, details, (opened) => {
    writer = opened;
    return readInto(input, parser, { onWarning });
  });
  return { read: parser.frames, written: frames };
}
