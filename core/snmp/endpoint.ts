import { withPort } from '../base/text/ends.ts';

import ipaddr from 'ipaddr.js';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

const HOST_NAME = /^(?=.*[a-z])[a-z\d_]([a-z\d_.-]{0,251}[a-z\d.])?$/i;

export const isAddress = (host: string): boolean =>
  ipaddr.IPv4.isValidFourPartDecimal(host) || ipaddr.IPv6.isValid(host);

/** Reads `HOST:PORT`, `[IPV6]:PORT`, or either without its port. Undefined if it is none of these. */
export function parseEndpoint(text: string, defaultPort: number): Endpoint | undefined {
  if (ipaddr.IPv6.isValid(text)) return { host: text, port: defaultPort };
  const match = /^(?:udp:\/\/)?(?:\[([^\]]+)\]|([^:]+))(?::(\d{1,5}))?$/.exec(text);
  if (!match) return undefined;
  const host = match[1] ?? match[2];
  const port = Number(match[3] ?? defaultPort);
  return port <= 65535 && (isAddress(host) || HOST_NAME.test(host)) ? { host, port } : undefined;
}

export const formatEndpoint = ({ host, port }: Endpoint): string => withPort(host, port);

export const isWildcard = (host: string): boolean =>
  isAddress(host) &&
  ipaddr
    .parse(host)
    .toByteArray()
    .every((octet) => octet === 0);

export const isLoopback = (host: string): boolean =>
  host === 'localhost' || (isAddress(host) && ipaddr.process(host).range() === 'loopback');
