import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Packet } from '../../../core/capture/packet.ts';
import { decode } from '../../../core/decode/decode.ts';
import { catalogue, type FieldSpec } from '../../../core/decode/fields/catalogue.ts';
import { eachField } from '../../../core/decode/fields/field.ts';
import { Journal } from '../../../core/decode/fields/journal.ts';
import { Frame } from '../../../core/decode/frame.ts';
import { Pass, TcpMark } from '../../../core/protocols/pass/pass.ts';
import { isPlain } from '../../../core/protocols/pass/plain.ts';
import { Random } from '../../../core/sample/random.ts';
import { clientHello, tlsRecord } from '../../../core/sample/wire/tls.ts';
import {
  at,
  bytes,
  dnsQuery,
  host,
  ipFrame,
  packets,
  tcpFrame,
  u16,
  udp,
  udpFrame,
  zeros,
} from '../../support/frames.ts';
import { mutatedPacket, specimens } from '../../support/specimens.ts';
import { FUZZ_SCALE } from '../../support/tools.ts';

const specOf = (name: string): FieldSpec => catalogue.get(name)!;

/** Each value, after the number of the frame that has it. */
function valuesOf(name: string, traffic: readonly Packet[]): string[] {
  const pass = new Pass([specOf(name)]);
  return traffic.flatMap((packet, i) => {
    pass.feed(packet);
    const [{ count, values }] = pass.placesOf(specOf(name));
    return values.slice(0, count).map((value) => `${i + 1} ${typeof value === 'number' ? value : Buffer.from(value)}`);
  });
}

describe('a message that spans segments', () => {
  const request = (path: string): string => `POST /${path} HTTP/1.1\r\nHost: a\r\nContent-Length: 0\r\n\r\n`;
  const hello = (name: string): Buffer => tlsRecord(22, clientHello(name, 'h2', zeros));
  const query = (name: string): Buffer => bytes(u16(dnsQuery({ id: 1, name }).length), dnsQuery({ id: 1, name }));

  it.each([
    ['http.request.uri', 80, ['/a', '/b', '/c'], ['a', 'b', 'c'].map(request)],
    ['tls.handshake.extensions_server_name', 443, ['a', '', 'c'], [hello('a'), tlsRecord(23, zeros(300)), hello('c')]],
    ['dns.qry.name', 53, ['a', 'b', 'c'], ['a', 'b', 'c'].map(query)],
  ])('has %s on the frame that completes it, wherever the stream is cut', (name, port, expected, messages) => {
    const stream = bytes(...messages);
    const ends = messages.map((_, i) => bytes(...messages.slice(0, i + 1)).length);
    // The first segment is long enough to tell the protocol by.
    const cuts = fc.uniqueArray(fc.integer({ min: 14, max: stream.length - 1 }), { maxLength: 25 });
    const property = fc.property(cuts, fc.constantFrom(1, 2 ** 31 - 50, 2 ** 32 - 50), (places, first) => {
      const stops = [...places.toSorted((a, b) => a - b), stream.length];
      const frames = stops.map((stop, i) => {
        const start = stops[i - 1] ?? 0;
        return tcpFrame(
          { from: host(1), to: host(2, port), sequence: (first + start) >>> 0 },
          stream.subarray(start, stop),
        );
      });
      const wanted = expected.flatMap((value, i) =>
        value ? `${stops.findIndex((stop) => stop >= ends[i]) + 1} ${value}` : [],
      );
      expect(valuesOf(name, packets(frames))).toEqual(wanted);
    });
    fc.assert(property, { seed: 9293, numRuns: 150 * FUZZ_SCALE });
  });

  it('is completed by a segment that comes late, and is not read again when one is repeated', () => {
    const record = hello('late.example');
    const part = (from: number, to?: number): Buffer =>
      tcpFrame({ from: host(1), to: host(2, 443), sequence: 1 + from }, record.subarray(from, to));
    const traffic = packets([part(0, 20), part(40), part(20, 40), part(0)]);
    expect(valuesOf('tls.handshake.extensions_server_name', traffic)).toEqual(['3 late.example']);
  });

  it('is whole once all its octets have come, in any order and with any overlaps', () => {
    const record = hello('shuffled.example');
    const starts = Array.from({ length: Math.ceil(record.length / 20) - 1 }, (_, i) => 20 * (i + 1));
    const order = fc.shuffledSubarray(starts, { minLength: starts.length });
    const property = fc.property(order, fc.nat(19), (shuffled, overlap) => {
      const frames = [0, ...shuffled].map((from) => {
        const start = Math.max(0, from - overlap);
        return tcpFrame({ from: host(1), to: host(2, 443), sequence: 1 + start }, record.subarray(start, from + 20));
      });
      const names = valuesOf('tls.handshake.extensions_server_name', packets(frames));
      expect(names).toEqual([`${frames.length} shuffled.example`]);
    });
    fc.assert(property, { seed: 793, numRuns: 40 * FUZZ_SCALE });
  });

  it('is found after a body that came by itself', () => {
    const head = 'POST /a HTTP/1.1\r\nContent-Length: 3\r\n\r\n';
    const frames = [
      [0, head],
      [head.length, 'x=1'],
      [head.length + 3, head],
    ] as const;
    const traffic = packets(
      frames.map(([sequence, text]) => tcpFrame({ from: host(1), to: host(2, 80), sequence }, text)),
    );
    expect(valuesOf('http.request.method', traffic)).toEqual(['1 POST', '3 POST']);
  });
});

it('reads a datagram on the fragment that completes it, in any order', () => {
  const route = { from: host(1), to: host(2, 53), id: 9 };
  const datagram = udp(route, dnsQuery({ id: 1, name: 'fragments.example.org' }));
  const fragments = [0, 16, 32].map((offset) =>
    ipFrame({ ...route, fragment: { offset, more: offset < 32 } }, 17, datagram.subarray(offset, offset + 16)),
  );
  for (const order of ['012', '210', '102', '0021']) {
    const traffic = packets([...order].map((place) => fragments[Number(place)]));
    expect(valuesOf('dns.qry.name', traffic)).toEqual([`${order.length} fragments.example.org`]);
  }
});

it('reads a first fragment by itself if it is shorter than its header says', () => {
  const route = { from: host(1), to: host(2, 53), id: 9, fragment: { offset: 0, more: true } };
  const frame = ipFrame(route, 17, udp(route, bytes(dnsQuery({ id: 1, name: 'short.example' }), zeros(200))));
  expect(valuesOf('dns.qry.name', packets([frame.subarray(0, 100)]))).toEqual(['1 short.example']);
});

it('tells commands from replies where the capture begins with a reply', () => {
  const [client, server] = [host(1), host(2, 21)];
  const traffic = packets([
    tcpFrame({ from: server, to: client }, '331 Go on\r\n'),
    tcpFrame({ from: client, to: server }, 'PASS a\r\n'),
  ]);
  expect(['ftp.response.code', 'ftp.request.command'].flatMap((name) => valuesOf(name, traffic))).toEqual([
    '1 331',
    '2 PASS',
  ]);
});

describe('stream numbers', () => {
  it('last through any silence, and across VLANs', () => {
    const [out, back] = [
      { from: host(1), to: host(2, 9) },
      { from: host(2, 9), to: host(1) },
    ];
    const traffic = [
      at(0, udpFrame(out, 'a')),
      at(1, udpFrame({ ...out, vlan: 7 }, 'a')),
      at(9000, udpFrame(back, 'b')),
    ].flat();
    expect(valuesOf('udp.stream', packets(traffic))).toEqual(['1 0', '2 0', '3 0']);
  });

  it('stay with the connections in use while a flood fills the table, whose first ones are forgotten', () => {
    const pass = new Pass([specOf('tcp.stream'), specOf('tcp.seq')]);
    const [packet] = packets([tcpFrame({ from: host(1), to: host(2, 9) }, '')]);
    const numbersOf = (connection: number): unknown[] => {
      const bytes = Buffer.from(packet.bytes.buffer, packet.bytes.byteOffset + packet.start);
      bytes.writeUInt32BE(connection, 26);
      bytes.writeUInt32BE(1000 * connection, 38);
      pass.feed(packet);
      return ['tcp.stream', 'tcp.seq'].map((name) => pass.placesOf(specOf(name))[0].values[0]);
    };
    const inUse = Array.from({ length: 50 }, (_, i) => i);
    for (let connection = 0; connection < 70_000; connection++) {
      numbersOf(connection);
      if (connection % 10_000 === 9999) expect(inUse.map(numbersOf)).toEqual(inUse.map((i) => [i, 1]));
    }
    expect([69_999, 60].map(numbersOf)).toEqual([
      [69_999, 1],
      [70_000, 1],
    ]);
  });
});

it('shows any frame afterwards with what came before it', () => {
  const segment = (sequence: number): Buffer => tcpFrame({ from: host(1), to: host(2, 9), sequence }, zeros(10));
  const traffic = packets(Array.from({ length: 1200 }, (_, i) => segment(5000 + 10 * (i === 1100 ? 1099 : i))));
  const pass = new Pass([], new Journal());
  const marks = traffic.map((packet) => pass.feed(packet));
  expect(marks.slice(1099, 1102)).toEqual([0, TcpMark.retransmission, TcpMark.lostSegment]);
  expect(pass.show(traffic[1100], 1101).summary).toMatch(/^\[Retransmission of 1100\] .* Seq=10991 /);
  expect(pass.show(traffic[3], 4).summary).toContain('Seq=31 ');
});

function damagedTraffic(count: number): Packet[] {
  const random = new Random(16);
  const originals = specimens();
  return Array.from({ length: count * FUZZ_SCALE }, () =>
    random.chance(0.3) ? random.pick(originals) : mutatedPacket(random.pick(originals), random),
  );
}

it('shows the same after a pass that took every short cut as after one that read all', () => {
  const traffic = damagedTraffic(1200);
  const [quick, thorough] = [new Pass([], new Journal()), new Pass([specOf('ip.ttl')], new Journal())];
  const frame = new Frame();
  let plain = 0;
  traffic.forEach((packet, i) => {
    decode(packet, frame);
    if (isPlain(frame)) plain++;
    expect(quick.feed(packet, i + 1, isPlain(frame) ? frame : undefined)).toBe(thorough.feed(packet));
  });
  const shown = (pass: Pass, i: number): string => JSON.stringify(pass.show(traffic[i], i + 1).layers);
  expect(traffic.findIndex((_, i) => shown(quick, i) !== shown(thorough, i))).toBe(-1);
  expect(plain).toBeGreaterThan(200);
});

it('finds the same numbers while filtering as it shows afterwards, however frames are damaged', () => {
  const traffic = damagedTraffic(2500);
  const specs = [...catalogue.values()].filter(
    ({ type, name, shape }) =>
      type === 'number' && !shape.anyOf && !shape.isForesight && !/^(vlan\.|ip\.version)/.test(name),
  );
  const pass = new Pass(specs, new Journal());
  const places = specs.map((spec) => pass.placesOf(spec)[0]);
  const found = traffic.map((packet) => {
    pass.feed(packet);
    return places
      .flatMap(({ count, values }, i) =>
        count ? values.slice(0, count).map((value) => `${specs[i].name} ${value}`) : [],
      )
      .sort();
  });
  const names = new Set(specs.map(({ name }) => name));
  const differing = traffic.flatMap((packet, i) => {
    const shown = [...eachField(pass.show(packet, i + 1).layers)].flatMap(({ name, value }) =>
      names.has(name) ? `${name} ${value}` : [],
    );
    return String(shown.sort()) === String(found[i])
      ? []
      : [
          ...shown.filter((each) => !found[i].includes(each)),
          ...found[i].filter((each) => !shown.includes(each)),
          `in ${i + 1}`,
        ];
  });
  expect(differing.slice(0, 12)).toEqual([]);
  expect(found.flat().length).toBeGreaterThan(30_000);
});
