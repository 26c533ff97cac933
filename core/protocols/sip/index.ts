import type { Definition } from '../../decode/definition.ts';
import { inspectSip } from './media.ts';

export const SIP: Definition = {
  name: 'sip',
  ports: [['sip', 'both', 5060, 12193]],
  tracksSessions: true,
  inspect: inspectSip,
};
