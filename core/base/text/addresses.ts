import ipaddr from 'ipaddr.js';

const hexOctet = (octet: number): string => octet.toString(16).padStart(2, '0');

export const formatHex = (octets: ArrayLike<number>, separator = ':'): string =>
  Array.from(octets, hexOctet).join(separator);

/** The first of them, if several are as long. */
export function longestZeroRun(groups: ArrayLike<number>): { start: number; length: number } {
  let start = 0;
  let length = 0;
  for (let i = 0, run = 0; i < groups.length; i++) {
    run = groups[i] === 0 ? run + 1 : 0;
    if (run <= length) continue;
    start = i - run + 1;
    length = run;
  }
  return { start, length };
}

/** RFC 5952's form: the first longest run of two or more zero groups becomes `::`. */
function formatIpv6(octets: ArrayLike<number>): string {
  const groups = Array.from({ length: 8 }, (_, i) => (octets[2 * i] << 8) | octets[2 * i + 1]);
  const { start: longestStart, length: longestLength } = longestZeroRun(groups);
  const join = (part: number[]): string => part.map((group) => group.toString(16)).join(':');
  if (longestLength < 2) return join(groups);
  if (longestStart === 0 && longestLength === 5 && groups[5] === 0xffff) {
    return `::ffff:${Array.from(octets).slice(12).join('.')}`;
  }
  return `${join(groups.slice(0, longestStart))}::${join(groups.slice(longestStart + longestLength))}`;
}

/** An IPv4 or IPv6 address by its length; anything else, such as a MAC address, in hex. */
export function formatAddress(octets: ArrayLike<number>): string {
  if (octets.length === 4) return `${octets[0]}.${octets[1]}.${octets[2]}.${octets[3]}`;
  return octets.length === 16 ? formatIpv6(octets) : formatHex(octets);
}

/** The octets of an IPv4 or IPv6 address. An IPv6 zone, as in `%eth0`, is ignored. */
export const parseAddress = (text: string): number[] | undefined =>
  ipaddr.isValid(text) ? ipaddr.parse(text).toByteArray() : undefined;
