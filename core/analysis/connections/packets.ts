import { IpProtocol } from '../../decode/frame.ts';
import type { Connection } from './connection.ts';

/** The equation for a connection's frames. Others with the same ends are told apart by `start` and `end`. */
export function equationOf(connection: Connection): string {
  const { client, server, clientPort, serverPort, ipVersion, ipProtocol, transport, vlan } = connection;
  const ip = ipVersion === 4 ? 'ip' : 'ipv6';
  const both = (field: string, from: string, to: string, a: string | number, b: string | number): string =>
    a === b ? `${from} == ${a} and ${to} == ${a}` : `${field} == ${a} and ${field} == ${b}`;
  const hasPorts = (ipProtocol === IpProtocol.tcp || ipProtocol === IpProtocol.udp) && serverPort >= 0;
  return [
    both(`${ip}.addr`, `${ip}.src`, `${ip}.dst`, client, server),
    hasPorts
      ? both(`${transport}.port`, `${transport}.srcport`, `${transport}.dstport`, clientPort, serverPort)
      : `${ipVersion === 4 ? 'ip.proto' : 'ipv6.nxt'} == ${ipProtocol}`,
    ...(vlan === 0 || connection.spansVlans ? [] : [`vlan.id == ${vlan}`]),
  ].join(' and ');
}
