import { expect, it } from 'vitest';
import type { Packet } from '../../core/capture/packet.ts';
import { dissect } from '../../core/dissect/dissect.ts';
import { eachField } from '../../core/dissect/field.ts';
import { Random } from '../../core/sample/random.ts';
import { printable } from '../../core/text/printable.ts';
import { mutatedPacket, specimens } from '../support/specimens.ts';
import { FUZZ_SCALE } from '../support/tools.ts';

function faultOf(packet: Packet): string | undefined {
  const { layers, ...line } = dissect(packet);
  const fields = [...eachField(layers)];
  if (fields.length > 8 * packet.capturedLength + 8) return `${fields.length} fields`;
  const outside = fields.find(
    ({ offset, length }) => !(offset >= 0 && length >= 0 && offset + length <= packet.capturedLength),
  );
  if (outside) return `${outside.label} is outside the frame`;
  const text = [...Object.values(line), ...fields.map(({ label, text }) => label + text)].join('');
  return printable(text) !== text || /undefined|NaN|\[object/.test(text) ? `bad text: ${text}` : undefined;
}

it('gives mutated frames a tree of printable text that stays inside the frame', () => {
  const random = new Random(5);
  const originals = specimens();
  const faults: string[] = [];
  for (let round = 0; round < 15_000 * FUZZ_SCALE && faults.length < 5; round++) {
    const packet = mutatedPacket(random.pick(originals), random);
    const fault = faultOf(packet);
    if (fault) faults.push(`${fault} in ${Buffer.from(packet.bytes).toString('hex')}`);
  }
  expect(faults).toEqual([]);
});
