import type { Packet } from '../../core/capture/packet.ts';
import { Classifier } from '../../core/decode/classifier.ts';
import { Directory } from '../../core/decode/directory/directory.ts';
import { Names } from '../../core/analysis/names/names.ts';

/** The names that a probe would overhear in these packets. */
export function learn(packets: Iterable<Packet>): Names {
  const names = new Names();
  const classifier = new Classifier(new Directory());
  for (const packet of packets) names.learn(classifier.frame, classifier.classify(packet));
  return names;
}
