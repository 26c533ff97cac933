import type { Definition } from '../../decode/definition.ts';
import { certainly } from '../matching.ts';
import { inspectSip } from './media.ts';
import { startsSip } from './message.ts';
import { acceptsSip, sip } from './tree.ts';

export const SIP: Definition = {
  name: 'sip',
  ports: [['sip', 'both', 5060, 12193]],
  tracksSessions: true,
  inspect: inspectSip,
  signature: certainly('both', startsSip),
  trees: [
    { transport: 'udp', tree: sip, accepts: acceptsSip },
    { transport: 'tcp', tree: sip, accepts: acceptsSip },
  ],
};
