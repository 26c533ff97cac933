import type { Definition } from '../../decode/definition.ts';
import { certainly } from '../common/matching.ts';
import { parseDhcp, parseDhcpv6 } from './exchange.ts';
import { DHCP as DHCP_HEADER, hasOptions, OPERATIONS } from './message.ts';
import { learnFromDhcp } from './names.ts';
import { dhcp } from './tree.ts';
import { dhcpv6 } from './tree-v6.ts';

export const DHCP: Definition = {
  name: 'dhcp',
  ports: [['dhcp', 'udp', 67, 10545]],
  trees: [{ transport: 'udp', tree: dhcp, ports: [67, 68] }],
  exchange: { parse: parseDhcp, anyEnds: true },
  names: learnFromDhcp,
  signature: certainly(
    'udp',
    ({ bytes, view, start, end }) => hasOptions(view, start, end) && DHCP_HEADER.type.in(bytes, start) in OPERATIONS,
  ),
};

export const DHCPV6: Definition = {
  name: 'dhcpv6',
  ports: [['dhcpv6', 'udp', 547, 11329]],
  trees: [{ transport: 'udp', tree: dhcpv6, ports: [546, 547] }],
  exchange: { parse: parseDhcpv6, anyEnds: true, ipVersion: 6 },
};
