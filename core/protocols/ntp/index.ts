import type { Definition } from '../../decode/definition.ts';
import { parseNtp } from './exchange.ts';
import { ntpSignature } from './signature.ts';
import { ntp } from './tree.ts';

export const NTP: Definition = {
  name: 'ntp',
  ports: [['ntp', 'udp', 123, 10961]],
  trees: [{ transport: 'udp', tree: ntp, ports: [123] }],
  exchange: { parse: parseNtp },
  signature: ntpSignature,
};
