import { Match, type Signature } from '../../decode/readers/content.ts';
import { isBetween, usesPort } from '../common/matching.ts';
import { exchangeIdOf, FLAGS, Mode, NTP } from './message.ts';

const UNSYNCHRONIZED = 16;

/** RFC 5905. The header has few fixed bits, so off its port it takes an answer that quotes the request's time. */
export const ntpSignature: Signature = {
  transport: 'udp',
  test(payload) {
    const { bytes, view, start, end, length } = payload;
    if (end - start < NTP.octets || length % 4 !== 0 || NTP.stratum.in(bytes, start) > UNSYNCHRONIZED) return Match.no;
    const mode = FLAGS.mode.in(bytes, start);
    if (!isBetween(FLAGS.vn.in(bytes, start), 1, 4) || !isBetween(mode, 1, Mode.broadcast)) return Match.no;
    if (usesPort(payload, 123)) return Match.yes;
    const id = exchangeIdOf(view, start, mode);
    if (mode === Mode.client) payload.scratch = id;
    return mode === Mode.server && id !== 0 && id === payload.scratch ? Match.yes : Match.no;
  },
};
