import { expect, it } from 'vitest';
import { conversationOf } from '../../core/browse/conversation.ts';
import { bytesOf } from '../../core/browse/frame-store.ts';
import type { Packet } from '../../core/capture/packet.ts';
import { readCapture } from '../../core/capture/read-capture.ts';
import { Classifier } from '../../core/decode/classifier.ts';
import { Directory } from '../../core/decode/directory/directory.ts';
import { CATALOG } from '../../core/protocols/index.ts';
import { dissect } from '../../core/protocols/pass/dissect.ts';
import { eachField } from '../../core/decode/fields/field.ts';
import { compileEquation } from '../../core/equation/filter.ts';
import { Random } from '../../core/sample/random.ts';
import { printable } from '../../core/base/text/printable.ts';
import { packets } from '../support/frames.ts';
import { mutatedPacket, specimens } from '../support/specimens.ts';
import { FUZZ_SCALE, hasShared, sharedFiles } from '../support/tools.ts';

function treeFault(packet: Packet): string | undefined {
  const { layers, sources: _sources, ...line } = dissect(packet);
  const fields = [...eachField(layers)];
  if (fields.length > 8 * packet.capturedLength + 8) return `${fields.length} fields`;
  const outside = fields.find(
    ({ offset, length }) => !(offset >= 0 && length >= 0 && offset + length <= packet.capturedLength),
  );
  if (outside) return `${outside.label} is outside the frame`;
  const text = [...Object.values(line), ...fields.map(({ label, text }) => label + text)].join('');
  const slip = /undefined|NaN|\[object/.exec(text)?.[0];
  return printable(text) !== text || (slip && !bytesOf(packet).includes(slip)) ? `bad text: ${text}` : undefined;
}

function faultsOf(originals: Packet[], rounds: number, faultOf: (packet: Packet) => string | undefined): string[] {
  const random = new Random(5);
  const faults: string[] = [];
  for (let round = 0; round < rounds * FUZZ_SCALE && faults.length < 5; round++) {
    const packet = mutatedPacket(random.pick(originals), random);
    const fault = faultOf(packet);
    if (fault) faults.push(`${fault} in ${bytesOf(packet).toString('hex')}`);
  }
  return faults;
}

it('gives mutated frames a tree of printable text that stays inside the frame', () => {
  expect(faultsOf(specimens(), 10_000, treeFault)).toEqual([]);
});

it.skipIf(!hasShared('captures/real'))('does the same for mutations of real traffic', async () => {
  const originals: Packet[] = [];
  for (const file of sharedFiles('captures/real')) {
    let left = 40;
    await readCapture(file, (packet) => {
      if (left-- > 0) originals.push(...packets([Buffer.from(bytesOf(packet))], { linkType: packet.linkType }));
    });
  }
  expect(faultsOf(originals, 5000, treeFault)).toEqual([]);
});

it('gives a mutated frame a conversation that it is part of', () => {
  const directory = new Directory(CATALOG);
  const classifier = new Classifier(directory);
  let followed = 0;
  const faults = faultsOf(specimens(), 2000, (packet) => {
    const flow = classifier.classify(packet);
    const equation = conversationOf(dissect(packet).layers)?.equation;
    if (equation === undefined) return undefined;
    followed++;
    return compileEquation(equation, directory)(classifier.frame, flow) ? undefined : `no match for ${equation}`;
  });
  expect(faults).toEqual([]);
  expect(followed).toBeGreaterThan(1000);
});
