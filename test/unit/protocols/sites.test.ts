import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import type { Definition } from '../../../core/decode/definition.ts';
import { NEEDS_MORE } from '../../../core/decode/readers/content.ts';
import { DTLS } from '../../../core/protocols/dtls/index.ts';
import { HTTP } from '../../../core/protocols/http/index.ts';
import { GOOGLE_QUIC } from '../../../core/protocols/quic/google.ts';
import { QUIC } from '../../../core/protocols/quic/index.ts';
import { decrypt } from '../../../core/protocols/quic/initial.ts';
import { longPacketOf } from '../../../core/protocols/quic/packet.ts';
import { TLS } from '../../../core/protocols/tls/index.ts';
import { LONGEST_HELLO, ScatteredHello } from '../../../core/protocols/tls/scattered-hello.ts';
import { Random } from '../../../core/sample/random.ts';
import { tlsRecord } from '../../../core/sample/wire/tls.ts';
import { type Bytes, bytes, host, pcapFile, sized, udpFrame, zeros } from '../../support/frames.ts';
import {
  cryptoFrame,
  dtlsFragment,
  dtlsHello,
  googleHello,
  hello,
  initial,
  noise,
  payloadOf,
  QUIC_VERSIONS,
  quicHello,
  SITE,
} from '../../support/openings.ts';
import { FUZZ_SCALE, hasTools } from '../../support/tools.ts';

function siteOf({ site }: Definition, ...payloads: Bytes[]) {
  let kept: unknown;
  for (const [ordinal, octets] of payloads.entries()) {
    const payload = payloadOf(bytes(octets), { kept, ordinal });
    const name = site?.read(payload);
    if (name !== NEEDS_MORE) return name;
    kept = payload.kept;
  }
  return NEEDS_MORE;
}

/** As a reader gets a TCP stream that comes an octet at a time. */
const growing = (stream: Buffer) => Array.from(stream, (_, i) => stream.subarray(0, i + 1));

function scattered(random: Random, length: number): [number, number][] {
  const cuts = [0, ...Array.from({ length: 8 }, () => random.integer(1, length - 1)), length].sort((a, b) => a - b);
  const pieces = cuts.slice(1).map((to, i): [number, number] => [Math.max(0, cuts[i] - random.integer(0, 2)), to]);
  return pieces
    .map((piece) => ({ piece, rank: random.word() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ piece }) => piece);
}

describe('TLS', () => {
  test('a hello may be cut anywhere, by segments and by records', () => {
    for (let cut = 1; cut < 130; cut++) {
      const stream = bytes(tlsRecord(22, hello.subarray(0, cut)), tlsRecord(22, hello.subarray(cut)));
      expect(siteOf(TLS, ...growing(stream.subarray(0, 140)), stream)).toBe(SITE);
      for (const first of [stream, stream.subarray(0, cut)]) expect(TLS.signature?.test(payloadOf(first))).toBe(2);
    }
  });

  test('a hello without a name, and what is no hello, end the reading', () => {
    const nameless = bytes([1], sized(3, [3, 3], noise(32), [0], sized(2, [0, 47]), [1, 0]));
    expect([tlsRecord(22, nameless), tlsRecord(23, noise(50))].map((record) => siteOf(TLS, record))).toEqual([
      undefined,
      undefined,
    ]);
  });
});

test('DTLS: fragments come in any order, and a hello with a cookie starts anew', () => {
  const random = new Random(1);
  const body = dtlsHello('cookie');
  for (let i = 0; i < 100; i++) {
    const fragments = scattered(random, body.length).map(([from, to]) => dtlsFragment(body, from, to, 1));
    expect(siteOf(DTLS, dtlsFragment(dtlsHello(), 0, 80), bytes(...fragments.slice(0, 3)), ...fragments.slice(3))).toBe(
      SITE,
    );
  }
});

describe('QUIC', () => {
  test.each(QUIC_VERSIONS)('version %i: CRYPTO frames are scattered over packets', (version) => {
    const random = new Random(version);
    for (let i = 0; i < 20; i++) {
      const frames = scattered(random, quicHello.length).map((piece) => bytes(cryptoFrame(...piece), [0, 0, 1]));
      const packets = [0, 1, 2].map((number) => initial(frames.slice(3 * number, 3 * number + 3), { version, number }));
      expect(siteOf(QUIC, packets[0], bytes(packets[1], packets[2]))).toBe(SITE);
    }
  });

  test.each([1, 0xff00001d])('a number that forces a negotiation is read with the keys of version %i', (keysOf) => {
    const forcing = (padding: number) => initial([cryptoFrame(), zeros(padding)], { version: 0x1a2a3a4a, keysOf });
    expect(siteOf(QUIC, forcing(1200))).toBe(SITE);
    expect(longPacketOf(forcing(0))).toBeUndefined();
  });

  test.skipIf(!hasTools('tshark'))('tshark reads the packets that these tests make', () => {
    const frames = QUIC_VERSIONS.map((version, i) =>
      udpFrame(
        { from: host(1, 50000 + i), to: host(2, 443) },
        initial([cryptoFrame(), zeros(1000)], { version, id: `version${i}` }),
      ),
    );
    const { stdout } = spawnSync('tshark', [
      '-nr',
      pcapFile(frames),
      '-T',
      'fields',
      '-e',
      'tls.handshake.extensions_server_name',
    ]);
    expect(String(stdout).trimEnd().split('\n')).toEqual(frames.map(() => SITE));
  });

  test("the keys stay when the client turns to the server's ID, and change after a Retry", () => {
    const first = initial([cryptoFrame(0, 40)]);
    const ack = [2, 5, 0, 1, 0, 1, 1];
    expect(siteOf(QUIC, first, initial([ack, cryptoFrame(40)], { id: 'server', firstId: 'firstone', number: 1 }))).toBe(
      SITE,
    );
    expect(siteOf(QUIC, first, initial([cryptoFrame()], { id: 'retried', token: 'token', number: 1 }))).toBe(SITE);
  });

  test("what Node's ciphers protect is read at any length, and not once a bit is wrong", () => {
    const random = new Random(2);
    for (let length = 0; length < 200; length++) {
      const [id, token] = ['i'.repeat(length % 21), 't'.repeat(length % 37)];
      const frames = Buffer.from(Array.from({ length: length === 199 ? 9000 : length }, () => random.word()));
      const sent = initial([frames], {
        version: QUIC_VERSIONS[length % QUIC_VERSIONS.length],
        id,
        token,
        number: length,
      });
      const packet = longPacketOf(sent)!;
      expect(Buffer.from(decrypt(packet, bytes(id), 'client')!).equals(bytes(frames, zeros(20)))).toBe(true);
      expect(decrypt(packet, bytes(id), 'server')).toBeUndefined();
      sent[random.integer(0, sent.length - 1)] ^= 1 << (length & 7);
      expect(decrypt(packet, bytes(id), 'client')).toBeUndefined();
    }
  });

  test('forged packets are not read, and not tried for ever', () => {
    const forged = initial([cryptoFrame()], { firstId: 'other' });
    expect(siteOf(QUIC, forged)).toBe(NEEDS_MORE);
    expect(siteOf(QUIC, ...Array<Buffer>(16).fill(forged))).toBeUndefined();
  });

  test("Google's older hello names its server too", () => expect(siteOf(GOOGLE_QUIC, googleHello)).toBe(SITE));
});

test.each([
  [`GET / HTTP/1.1\r\nX-Host: other\r\nhOsT:  ${SITE}:8080 \r\n\r\n`, `${SITE}:8080`],
  [`GET / HTTP/1.1\nHost:${SITE}\n\n`, SITE],
  [`CONNECT ${SITE}:443 HTTP/1.1\r\nHost: proxy\r\n\r\n`, `${SITE}:443`],
  [`GET http://ann@${SITE}/a HTTP/1.0\r\n\r\n`, SITE],
  ['POST / HTTP/1.0\r\n\r\nHost: in.the.body\r\n', undefined],
])('HTTP: %j', (request, site) => {
  expect(siteOf(HTTP, ...growing(bytes(request)).slice(8))).toBe(site);
});

test('a scattered hello holds a bounded number of octets', () => {
  const scatter = new ScatteredHello();
  for (const offset of [2 ** 40, LONGEST_HELLO - 1, 0]) scatter.add(offset, zeros(60_000));
  expect([scatter.bytes.length, scatter.serverName(0, 2 ** 24)]).toEqual([LONGEST_HELLO, undefined]);
});

test('damaged hellos and requests give a name from the payload, or none', () => {
  const random = new Random(3);
  const request = bytes(`GET / HTTP/1.1\r\nHost: ${SITE}\r\n\r\n`);
  const seeds: [Definition, Buffer, (inside: Buffer) => Buffer][] = [
    [TLS, tlsRecord(22, hello), bytes],
    [DTLS, dtlsFragment(dtlsHello()), bytes],
    [HTTP, request, bytes],
    [GOOGLE_QUIC, googleHello, bytes],
    [QUIC, initial([cryptoFrame()]), bytes],
    [QUIC, bytes([3, 5, 0, 1, 0, 1, 1, 0, 0, 0], cryptoFrame()), (frames) => initial([frames])],
  ];
  let [named, foreign] = [0, 0];
  for (let i = 0; i < 3000 * FUZZ_SCALE; i++) {
    const [definition, whole, wrap] = seeds[i % seeds.length];
    const damaged = Buffer.from(whole.subarray(0, random.chance(0.3) ? random.integer(1, whole.length) : undefined));
    for (let flips = random.integer(1, 3); flips > 0; flips--) damaged[random.integer(0, 130)] = random.word();
    const name = siteOf(definition, wrap(damaged));
    if (typeof name !== 'string') continue;
    named++;
    if (name !== SITE && !bytes(damaged, zeros(20)).includes(name, 0, 'latin1')) foreign++;
  }
  expect(named).toBeGreaterThan(500);
  expect(foreign).toBe(0);
});
