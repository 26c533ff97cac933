import { Connections } from '../../core/analysis/connections/table.ts';
import { Tap } from '../../core/analysis/connections/tap.ts';
import { Names } from '../../core/analysis/names/names.ts';
import type { Packet } from '../../core/capture/packet.ts';
import { Classifier } from '../../core/decode/classifier.ts';
import { Directory } from '../../core/decode/directory/directory.ts';
import { CATALOG } from '../../core/protocols/index.ts';

const directory = new Directory(CATALOG);

/** The names and connections that a probe would find in these packets. */
export function overhear(packets: Iterable<Packet>) {
  const [names, table, classifier] = [new Names(), new Connections(() => 0), new Classifier(directory)];
  const tap = new Tap(table, names, directory, 1);
  for (const packet of packets) tap.follow(classifier.frame, classifier.classify(packet), 1, classifier.frame.octets);
  return { names, table };
}

export const learn = (packets: Iterable<Packet>): Names => overhear(packets).names;
