import { Match, type Signature } from '../../decode/readers/content.ts';
import { capturedOf, isBetween, u32, u8, usesPort } from '../matching.ts';

const HEADER = 48;
const [CLIENT, SERVER, BROADCAST] = [3, 4, 5];
const UNSYNCHRONIZED = 16;
const [ORIGIN, TRANSMIT] = [24, 40];

/** RFC 5905. The header has few fixed bits, so off its port it takes an answer that quotes the request's time. */
export const ntpSignature: Signature = {
  transport: 'udp',
  test(payload) {
    if (capturedOf(payload) < HEADER || payload.length % 4 !== 0 || u8(payload, 1) > UNSYNCHRONIZED) return Match.no;
    const mode = u8(payload, 0) & 7;
    if (!isBetween((u8(payload, 0) >> 3) & 7, 1, 4) || !isBetween(mode, 1, BROADCAST)) return Match.no;
    if (usesPort(payload, 123)) return Match.yes;
    if (mode === CLIENT) payload.scratch = u32(payload, TRANSMIT) ^ u32(payload, TRANSMIT + 4);
    const quoted = u32(payload, ORIGIN) ^ u32(payload, ORIGIN + 4);
    return mode === SERVER && quoted !== 0 && quoted === payload.scratch ? Match.yes : Match.no;
  },
};
