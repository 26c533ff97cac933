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

const groups = new Uint16Array(8);

function joinGroups(start: number, end: number): string {
  let text = '';
  for (let i = start; i < end; i++) text += (i > start ? ':' : '') + groups[i].toString(16);
  return text;
}

/** RFC 5952's form: the first longest run of two or more zero groups becomes `::`. */
function formatIpv6(octets: ArrayLike<number>): string {
  for (let i = 0; i < groups.length; i++) groups[i] = (octets[2 * i] << 8) | octets[2 * i + 1];
  const { start, length } = longestZeroRun(groups);
  if (length < 2) return joinGroups(0, groups.length);
  if (start === 0 && length === 5 && groups[5] === 0xffff) return `::ffff:${formatIpv4((groups[6] << 16) | groups[7])}`;
  return `${joinGroups(0, start)}::${joinGroups(start + length, groups.length)}`;
}

export const formatIpv4 = (word: number): string =>
  `${word >>> 24}.${(word >> 16) & 255}.${(word >> 8) & 255}.${word & 255}`;

/** An IPv4 or IPv6 address by its length; anything else, such as a MAC address, in hex. */
export function formatAddress(octets: ArrayLike<number>): string {
  if (octets.length === 4) return `${octets[0]}.${octets[1]}.${octets[2]}.${octets[3]}`;
  return octets.length === 16 ? formatIpv6(octets) : formatHex(octets);
}

/** The octets of an IPv4 or IPv6 address. An IPv6 zone, as in `%eth0`, is ignored. */
export const parseAddress = (text: string): number[] | undefined =>
  ipaddr.isValid(text) ? ipaddr.parse(text).toByteArray() : undefined;
