import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Packet } from '../../../core/capture/packet.ts';
import { decode } from '../../../core/decode/decode.ts';
import { Frame } from '../../../core/decode/frame.ts';
import { Segment } from '../../../core/decode/stream/segment.ts';
import { Stream } from '../../../core/decode/stream/stream.ts';
import { followTcp } from '../../../core/decode/stream/tcp.ts';
import { host, tcpFrame, zeros } from '../../support/frames.ts';

function receiver(first: number, unread = 0, segment = new Segment()) {
  const [own, other] = [new Stream(), new Stream()];
  own.startAt(first | 0);
  const take = (offset: number, data: Buffer) => {
    const bytes = tcpFrame({ from: host(1, 1), to: host(2, 2), sequence: (first + offset) >>> 0 }, data);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const lengths = { capturedLength: bytes.length, originalLength: bytes.length };
    const frame = new Frame();
    decode(Object.assign(new Packet(), { bytes, view, linkType: 1, ...lengths }), frame);
    segment.begin(0);
    followTcp(segment, frame, own, other, { unread: () => unread });
    return segment.pieces
      .slice(0, segment.count)
      .map((piece) => Buffer.from(piece.bytes.subarray(piece.start, piece.end)));
  };
  return { own, take };
}

test('any overlapping cuts of a stream, in any order, give each octet once', () => {
  const whole = Buffer.from(Array.from({ length: 200 }, (_, i) => i));
  const cut = fc.tuple(fc.nat(199), fc.integer({ min: 1, max: 60 }));
  const first = fc.constantFrom(1, 2 ** 31 - 99, 2 ** 32 - 99);
  const property = fc.property(first, fc.array(cut, { maxLength: 40 }), (sequence, cuts) => {
    const { take } = receiver(sequence);
    const read = [...cuts, [100, 100], [0, 100]].flatMap(([at, length]) => take(at, whole.subarray(at, at + length)));
    expect(Buffer.concat(read)).toEqual(whole);
  });
  fc.assert(property, { seed: 793, numRuns: 100 });
});

test('what nobody will read is not copied', () => {
  const { take } = receiver(1, Infinity);
  take(2, Buffer.from('cd'));
  expect(take(0, Buffer.from('ab')).map(String)).toEqual(['ab', '']);
});

test('when gaps hold too much, the oldest copies give way', () => {
  const segment = new Segment();
  const streams = Array.from({ length: 200 }, () => receiver(1, 0, segment));
  for (const { take } of streams) take(1, zeros(60_000));
  const kept = streams.map(({ take }) => take(0, zeros(1))[1].length);
  expect([kept[0], kept[199]]).toEqual([0, 60_000]);
  expect(kept.reduce((sum, octets) => sum + octets)).toBeLessThan(8 << 20);
});

test('marks and gaps do not depend on what readers want', () => {
  const cuts = fc.array(fc.tuple(fc.nat(3000), fc.integer({ min: 1, max: 20 })), { maxLength: 400, size: 'max' });
  const course = (unread: number, all: [number, number][]) => {
    const segment = new Segment();
    const { own, take } = receiver(1, unread, segment);
    return all.map(([at, length]) => (take(at, zeros(length)), [segment.marks, own.next, own.hasGap].join()));
  };
  fc.assert(
    fc.property(cuts, (all) => void expect(course(0, all)).toEqual(course(Infinity, all))),
    { seed: 9293, numRuns: 20 },
  );
});
