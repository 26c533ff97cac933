import type { Definition } from '../decode/definition.ts';
import { Match, type Payload } from '../decode/readers/content.ts';
import { certainly, countsUp, isBetween, u32, u8, usesPort } from './common/matching.ts';

const NAT_TRAVERSAL_PORT = 4500;
const FIRST_SPI = 256;
/** Its header, one block of data and the shortest check value. */
const SHORTEST_ESP = 24;

/** RFC 2408 and 7296: a version, one of its exchanges, and the length of the whole. */
function startsIke(payload: Payload, at: number): boolean {
  if (u32(payload, at + 24) !== payload.length - at) return false;
  const version = u8(payload, at + 17);
  const exchange = u8(payload, at + 18);
  if (version === 0x20) return isBetween(exchange, 34, 44);
  return version === 0x10 && (isBetween(exchange, 1, 6) || isBetween(exchange, 32, 33));
}

/** RFC 3948. An association's number and a counter are all that shows, so off its port it takes three in a row. */
export const ESP: Definition = {
  name: 'esp',
  application: 'ipsec-nat-t',
  ports: [['ipsec-nat-t', 'udp', 4500, 12113]],
  tone: 'encrypted',
  signature: {
    transport: 'udp',
    test(payload) {
      const association = u32(payload, 0);
      if (payload.length < SHORTEST_ESP || payload.length % 4 !== 0 || association < FIRST_SPI) return Match.no;
      if (!countsUp(payload, association, u32(payload, 4))) return Match.no;
      if (usesPort(payload, NAT_TRAVERSAL_PORT)) return Match.yes;
      return looksEncrypted(payload) ? Match.maybe : Match.no;
    },
  },
};

/** Many protocols start with a constant and a counter, but their last octets are no random check value. */
function looksEncrypted(payload: Payload): boolean {
  let [zeros, high] = [0, 0];
  for (let at = payload.length - 12; at < payload.length; at++) {
    if (u8(payload, at) === 0) zeros++;
    else if (u8(payload, at) >= 0x80) high++;
  }
  return zeros < 2 && high > 1;
}

export const IKE: Definition = {
  name: 'isakmp',
  ports: [['isakmp', 'udp', 500, 11257]],
  // On a port that it shares with ESP, four zeros come first.
  signature: certainly('udp', (payload) => startsIke(payload, 0) || (u32(payload, 0) === 0 && startsIke(payload, 4))),
  upgrades: [ESP],
};
