import { expect, it } from 'vitest';
import type { Packet } from '../../core/capture/packet.ts';
import { dissect } from '../../core/protocols/pass/dissect.ts';
import { Random } from '../../core/sample/random.ts';
import { printable } from '../../core/base/text/printable.ts';
import { learn } from '../support/names.ts';
import { mutatedPacket, specimens } from '../support/specimens.ts';
import { FUZZ_SCALE } from '../support/tools.ts';

it('learns only printable names from mutated frames', () => {
  const random = new Random(4);
  const originals = specimens().filter((packet) => /^(DNS|DHCP|TLS)$/.test(dissect(packet).protocol));
  function* mutated(): Generator<Packet> {
    for (let round = 0; round < 30_000 * FUZZ_SCALE; round++) {
      // Hellos are only looked for at the start of a flow, so each comes after the last has timed out.
      yield Object.assign(mutatedPacket(random.pick(originals), random), { seconds: 2000 * (round % 500_000) });
    }
  }
  const names = learn(mutated());
  const learned = Array.from({ length: 256 }, (_, n) => [names.nameOf([192, 0, 2, n]), names.nameOf([10, 0, 0, n])])
    .flat()
    .filter((name) => name !== undefined);
  expect(learned.length).toBeGreaterThan(10);
  expect(learned.map(printable)).toEqual(learned);
});
