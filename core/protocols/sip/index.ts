import type { Definition } from '../../decode/definition.ts';
import { CAPITALS, startingWith } from '../common/matching.ts';
import { inspectSip } from './media.ts';
import { startsSip } from './message.ts';
import { acceptsSip, sip } from './tree.ts';

export const SIP: Definition = {
  name: 'sip',
  ports: [['sip', 'both', 5060, 12193]],
  tracksSessions: true,
  inspect: inspectSip,
  signature: startingWith('both', CAPITALS, startsSip),
  trees: [
    { transport: 'udp', tree: sip, accepts: acceptsSip },
    { transport: 'tcp', tree: sip, accepts: acceptsSip },
  ],
};
