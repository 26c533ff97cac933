import type { Definition } from '../../decode/definition.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { readUndelivered } from './errors.ts';
import { parseEcho, parseEchoV6 } from './exchange.ts';
import { icmpv6 } from './tree-v6.ts';
import { icmp } from './tree.ts';

export const ICMP: Definition = {
  name: 'icmp',
  ipProtocol: IpProtocol.icmp,
  layer: icmp,
  exchange: { parse: parseEcho, ipVersion: 4, undelivered: readUndelivered },
};

export const ICMPV6: Definition = {
  name: 'icmpv6',
  ipProtocol: IpProtocol.icmpv6,
  layer: icmpv6,
  exchange: { parse: parseEchoV6, ipVersion: 6, undelivered: readUndelivered },
};
