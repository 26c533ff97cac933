import type { Definition } from '../../decode/definition.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { parseEcho, parseEchoV6, readUndelivered } from './exchange.ts';

export const ICMP: Definition = {
  name: 'icmp',
  ipProtocol: IpProtocol.icmp,
  exchange: { parse: parseEcho, ipVersion: 4, undelivered: readUndelivered },
};

export const ICMPV6: Definition = {
  name: 'icmpv6',
  ipProtocol: IpProtocol.icmpv6,
  exchange: { parse: parseEchoV6, ipVersion: 6, undelivered: readUndelivered },
};
