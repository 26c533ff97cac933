import { expect, test } from 'vitest';
import { LinkType, Packet } from '../../core/capture/packet.ts';
import { decodeCommonFrame } from '../../core/decode/common-frame.ts';
import { decode, decodeHeaders } from '../../core/decode/decode.ts';
import { ABSENT, Frame } from '../../core/decode/frame.ts';
import { sampleFrames } from '../../core/sample/index.ts';
import { Random } from '../../core/sample/random.ts';
import { testProbe } from '../support/probe.ts';
import { FUZZ_SCALE } from '../support/tools.ts';

const LINK_TYPES = Object.values(LinkType);
const INSPECTED_PORTS = [21, 25, 69, 80, 110, 111, 161, 5060];
const seeds = [...sampleFrames()].filter((_, i) => i % 5 === 0).map(({ bytes }) => bytes.subarray(0, 400));

/** Each in a buffer of exactly its size, so that reading past the end throws. */
function* mutants(seed: number, count: number) {
  const random = new Random(seed);
  const packet = new Packet();
  for (let i = 0; i < count; i++) {
    const original = seeds[random.integer(0, seeds.length - 1)];
    const bytes = Uint8Array.from(
      original.subarray(random.chance(0.1) ? 14 : 0, random.chance(0.3) ? random.integer(0, 120) : undefined),
    );
    for (let flips = random.integer(0, 6); flips > 0; flips--)
      bytes[random.integer(0, 90)] = random.chance(0.3) ? 0xff : random.word();
    const port = INSPECTED_PORTS[random.integer(0, 15)];
    if (port && bytes.length > 42) bytes.set([port >> 8, port & 255], random.chance(0.5) ? 38 : 40);
    packet.useBytes(bytes);
    yield Object.assign(packet, {
      capturedLength: bytes.length,
      originalLength: bytes.length + (random.chance(0.2) ? random.integer(0, 70_000) : 0),
      linkType: random.chance(0.7) ? LinkType.ethernet : LINK_TYPES[random.integer(0, LINK_TYPES.length - 1)],
      fcsLength: random.chance(0.02) ? 4 : 0,
      seconds: 1e9 + (i >> 6) + (random.chance(0.001) ? -1e6 : 0),
    });
  }
}

test('the decoder stays inside damaged frames', () => {
  const frame = new Frame();
  let outside = 0;
  for (const packet of mutants(1, 60_000 * FUZZ_SCALE)) {
    decode(packet, frame);
    if (frame.payloadOffset !== ABSENT && frame.payloadEnd > Math.max(frame.end, frame.payloadOffset)) outside++;
  }
  expect(outside).toBe(0);
});

test('the short way for common frames gives what the header decoders do', () => {
  const [short, long] = [new Frame(), new Frame()];
  const fieldsOf = (frame: Frame) => JSON.stringify({ ...frame, packet: undefined, fragmentId: undefined });
  let [taken, differing] = [0, 0];
  for (const packet of mutants(3, 60_000 * FUZZ_SCALE)) {
    if (packet.linkType === LinkType.ethernet && packet.fcsLength === 0 && decodeCommonFrame(packet, short)) {
      decodeHeaders(packet, long);
      taken++;
      if (fieldsOf(short) !== fieldsOf(long)) differing++;
    } else decodeHeaders(packet, short);
  }
  expect(taken).toBeGreaterThan(10_000);
  expect(differing).toBe(0);
});

test('every group takes damaged frames, and the tables still add up', () => {
  const probe = testProbe();
  const count = 60_000 * FUZZ_SCALE;
  for (const packet of mutants(2, count)) probe.sink(packet);
  expect(probe.get('etherStatsPkts.1')).toBe(count);
  const { any, 'any-llc': llc, 'any-vsnap': vendor = 0 } = probe.protocols();
  expect(Number(any) + Number(llc) + Number(vendor)).toBeLessThanOrEqual(count);
  expect(probe.walk('nlHostInPkts').size).toBe(
    Number(probe.get('hlHostControlNlInserts.1')) - Number(probe.get('hlHostControlNlDeletes.1')),
  );
});
