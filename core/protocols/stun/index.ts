import type { Definition } from '../../decode/definition.ts';
import { Match } from '../../decode/readers/content.ts';
import { bySignature } from '../common/accepts.ts';
import { DTLS } from '../dtls/index.ts';
import { certainly, u16 } from '../common/matching.ts';
import { RTP } from '../rtp/index.ts';
import { FRAMING, HEADER, startsMessage } from './message.ts';
import { stun } from './tree.ts';

const signature = certainly(
  'both',
  ({ bytes, start, end, isTcp }) =>
    startsMessage(bytes, start, end) || (isTcp && startsMessage(bytes, start + FRAMING, end)),
);

export const STUN: Definition = {
  name: 'stun',
  ports: [['stun', 'both', 3478, 12033]],
  signature,
  // A call's media take the path that STUN has tried.
  upgrades: [DTLS, RTP],
  trees: [
    { transport: 'udp', tree: stun, accepts: ({ bytes, position, end }) => startsMessage(bytes, position, end) },
    { transport: 'tcp', tree: stun, accepts: bySignature(signature) },
  ],
};

const [BINDING_REQUEST, BINDING_RESPONSE] = [0x0001, 0x0101];

/** RFC 3489, from before the cookie. It takes two messages whose lengths fit. */
export const CLASSIC_STUN: Definition = {
  name: 'classicstun',
  application: 'stun',
  signature: {
    transport: 'udp',
    test(payload) {
      const { bytes, start, end, length } = payload;
      const isBinding = u16(payload, 0) === BINDING_REQUEST || u16(payload, 0) === BINDING_RESPONSE;
      const fits =
        isBinding && u16(payload, HEADER.length.offset) === length - HEADER.octets && !startsMessage(bytes, start, end);
      return fits ? Match.maybe : Match.no;
    },
  },
};
