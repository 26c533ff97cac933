import { expect, test } from 'vitest';
import { Match } from '../../../core/decode/readers/content.ts';
import { PROTOCOLS } from '../../../core/protocols/index.ts';
import { Random } from '../../../core/sample/random.ts';
import { bytes, dnsQuery, u32, zeros } from '../../support/frames.ts';
import { noise, OPENINGS, payloadOf, type Turn } from '../../support/openings.ts';
import { FUZZ_SCALE } from '../../support/tools.ts';

/** Every protocol that would claim the connection, so that no result depends on the list's order. */
function claimsOf(transport: string, turns: readonly Turn[], details = {}): string[] {
  const payloads = turns.map(([fromClient, octets], i) => {
    const ordinal = turns.slice(0, i).filter(([other]) => other === fromClient).length;
    return payloadOf(octets, { isTcp: transport === 'tcp', fromClient, ordinal, ...details });
  });
  return PROTOCOLS.filter(({ signature }) => {
    if (signature?.transport !== 'both' && signature?.transport !== transport) return false;
    let [scratch, evidence] = [0, 0];
    for (const payload of payloads) {
      payload.scratch = scratch;
      evidence += signature.test(payload);
      scratch = payload.scratch | 0;
    }
    return evidence >= Match.yes;
  }).map(({ name }) => name);
}

test.each(OPENINGS)('%s over %s is known on any port, and as nothing else', (name, transport, ...turns) => {
  expect(claimsOf(transport, turns)).toEqual([name]);
});

test('a signature that names its first octets wants no payload with another', () => {
  const wanted = new Set<string>();
  const picky = PROTOCOLS.filter(({ signature }) => signature?.firstOctets);
  const consent = bytes('HTTP/1.1 101 Switching Protocols\r\nSec-WebSocket-Accept: a\r\n\r\n');
  const turns = OPENINGS.flatMap(([, , ...own]) => own).concat([[false, consent]]);
  for (const [fromClient, octets] of turns) {
    const payload = payloadOf(octets, { fromClient });
    for (let first = 0; first < 256; first++) {
      payload.bytes[payload.start] = first;
      for (const { name, signature } of picky) {
        payload.scratch = 0;
        if (signature!.test(payload) !== Match.no || payload.scratch !== 0)
          wanted.add(signature!.firstOctets!.includes(first) ? name : `${name} with ${first}`);
      }
    }
  }
  expect([...wanted].sort()).toEqual(picky.map(({ name }) => name).sort());
});

test('WebSocket is what follows the upgrade', () => {
  const consent: Turn = [false, bytes('HTTP/1.1 101 Switching Protocols\r\nSec-WebSocket-Accept: a\r\n\r\n')];
  expect(claimsOf('tcp', [consent])).toEqual(['http']);
  expect(claimsOf('tcp', [consent, [true, bytes([0x81, 1], 'a')]])).toContain('websocket');
});

test("ports tell apart the protocols that have DNS's messages", () => {
  const turns: Turn[] = [[true, dnsQuery({ id: 0, name: 'printer.local' })]];
  const claims = [5353, 5355, 137].map((serverPort) => claimsOf('udp', turns, { serverPort }));
  expect(claims).toEqual([['mdns'], ['llmnr'], []]);
});

test.each<[string, string, ...Buffer[]]>([
  ['a greeting alone', 'tcp', bytes('220 ready\r\n')],
  ['IRC', 'tcp', bytes('USER ann 0 * :Ann\r\n')],
  ['NATS', 'tcp', bytes('CONNECT {"verbose":true}\r\n'), bytes('PUB a 1\r\nb\r\n')],
  [
    "a controller's X.224 request",
    'tcp',
    bytes([3, 0, 0, 22, 17, 0xe0, 0, 0, 0, 1, 0, 0xc0, 1, 10, 0xc1, 2, 1, 0, 0xc2, 2, 1, 2]),
  ],
  ['zeros', 'udp', zeros(48), zeros(48), zeros(48)],
  ['a constant and a counter', 'udp', ...[1, 2, 3, 4].map((n) => bytes('GAME', u32(n), zeros(32)))],
  ['one datagram again and again', 'udp', ...[1, 2, 3, 4].map(() => bytes([0x80, 0], noise(50)))],
])('%s is left unknown', (_, transport, ...payloads) => {
  expect(
    claimsOf(
      transport,
      payloads.map((payload): Turn => [true, payload]),
    ),
  ).toEqual([]);
});

test('random octets are left unknown', () => {
  const random = new Random(1);
  const pool = noise(1 << 20);
  const claims = Array.from({ length: 2000 * FUZZ_SCALE }, (_, i) => {
    const turns = Array.from({ length: 8 }, (_, turn): Turn => {
      const at = random.integer(0, pool.length - 300);
      return [turn % 2 === 0, pool.subarray(at, at + random.integer(8, 300))];
    });
    return claimsOf(i % 2 === 0 ? 'tcp' : 'udp', turns);
  });
  expect(claims.flat().length).toBeLessThan(FUZZ_SCALE);
});

test('no signature reads past a damaged or cut payload', () => {
  const random = new Random(2);
  const signatures = PROTOCOLS.flatMap(({ signature }) => signature ?? []);
  let differing = 0;
  for (let i = 0; i < 3000 * FUZZ_SCALE; i++) {
    const [, transport, [fromClient, whole]] = OPENINGS[i % OPENINGS.length];
    const damaged = Buffer.from(whole);
    for (let flips = random.integer(0, 3); flips > 0; flips--) damaged[random.integer(0, 30)] = random.word();
    const captured = random.integer(1, Math.min(whole.length, 60));
    const details = { isTcp: transport === 'tcp', fromClient, length: whole.length, end: 3 + captured };
    const [alone, followed] = [damaged.subarray(0, captured), damaged].map((octets) => {
      const payload = payloadOf(octets, details);
      return signatures.map((signature) => signature.test(Object.assign(payload, { scratch: 0 }))).join('');
    });
    if (alone !== followed) differing++;
  }
  expect(differing).toBe(0);
});
