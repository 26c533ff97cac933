import type { Definition } from '../../decode/definition.ts';
import { numberVerbs } from '../../decode/directory/verbs.ts';
import { parseSnmp } from './exchange.ts';
import { snmpSignature } from './signature.ts';
import { snmp, startsSnmp } from './tree.ts';
import { inspectSnmp } from './verbs.ts';

export const SNMP: Definition = {
  name: 'snmp',
  ports: [
    ['snmp', 'udp', 161, 11017],
    ['snmptrap', 'udp', 162, 11081],
  ],
  verbs: numberVerbs('get get-next get-bulk set inform-request trap'),
  inspect: inspectSnmp,
  trees: [{ transport: 'udp', tree: snmp, ports: [161, 162], accepts: startsSnmp }],
  exchange: {
    parse: parseSnmp,
    verbKeys: { get: 0xa0, 'get-next': 0xa1, set: 0xa3, 'get-bulk': 0xa5, 'inform-request': 0xa6 },
  },
  signature: snmpSignature,
};
