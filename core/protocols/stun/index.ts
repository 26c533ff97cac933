import type { Definition } from '../../decode/definition.ts';
import { DTLS } from '../dtls/index.ts';
import { certainly } from '../matching.ts';
import { RTP } from '../rtp/index.ts';
import { FRAMING, startsMessage } from './message.ts';

export const STUN: Definition = {
  name: 'stun',
  ports: [['stun', 'both', 3478, 12033]],
  signature: certainly(
    'both',
    ({ bytes, start, end, isTcp }) =>
      startsMessage(bytes, start, end) || (isTcp && startsMessage(bytes, start + FRAMING, end)),
  ),
  // A call's media take the path that STUN has tried.
  upgrades: [DTLS, RTP],
};
