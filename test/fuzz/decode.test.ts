import { expect, test } from 'vitest';
import { LinkType, Packet } from '../../core/capture/packet.ts';
import { decodeCommonFrame } from '../../core/decode/common-frame.ts';
import { decode, decodeHeaders } from '../../core/decode/decode.ts';
import type { FieldSpec } from '../../core/decode/fields/catalogue.ts';
import { ABSENT, Frame, IpProtocol, TcpFlag } from '../../core/decode/frame.ts';
import { sequenceOf } from '../../core/decode/stream/tcp.ts';
import { IP_HEADER } from '../../core/protocols/ip/ipv4.ts';
import { IPV6_HEADER } from '../../core/protocols/ip/ipv6.ts';
import { isPlain } from '../../core/protocols/pass/plain.ts';
import { TCP_HEADER } from '../../core/protocols/tcp/fields.ts';
import { UDP_HEADER } from '../../core/protocols/udp.ts';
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

test('the decoder finds each value where the layouts of the trees have it', () => {
  const frame = new Frame();
  let compared = 0;
  for (const packet of mutants(4, 5000 * FUZZ_SCALE)) {
    decode(packet, frame);
    if (frame.payloadOffset === ABSENT || !isPlain(frame)) continue;
    const { networkOffset: ip, transportOffset: transport, ipVersion, ipProtocol, addresses } = frame;
    const values: [FieldSpec, number, number][] =
      ipVersion === 4
        ? [
            [IP_HEADER.src, ip, addresses[0] >>> 0],
            [IP_HEADER.dst, ip, addresses[4] >>> 0],
            [IP_HEADER.proto, ip, ipProtocol],
            [IP_HEADER['dsfield.dscp'], ip, frame.dscp],
          ]
        : [
            [IPV6_HEADER.nxt, ip, ipProtocol],
            [IPV6_HEADER['tclass.dscp'], ip, frame.dscp],
          ];
    const header = ipProtocol === IpProtocol.tcp ? TCP_HEADER : UDP_HEADER;
    values.push([header.srcport, transport, frame.sourcePort], [header.dstport, transport, frame.destinationPort]);
    if (header === TCP_HEADER) {
      values.push(
        [TCP_HEADER.hdr_len, transport, frame.payloadOffset - transport],
        [TCP_HEADER.seq_raw, transport, sequenceOf(frame) >>> 0],
        [TCP_HEADER['flags.syn'], transport, Number((frame.tcpFlags & TcpFlag.syn) !== 0)],
      );
    }
    expect(values.filter(([spec, at, value]) => spec.in(packet.bytes, at) !== value)).toEqual([]);
    compared++;
  }
  expect(compared).toBeGreaterThan(1000);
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
