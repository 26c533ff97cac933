import type { Definition } from '../../decode/definition.ts';
import { bySignature } from '../accepts.ts';
import { DTLS } from '../dtls/index.ts';
import { certainly } from '../matching.ts';
import { RTP } from '../rtp/index.ts';
import { FRAMING, startsMessage } from './message.ts';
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
