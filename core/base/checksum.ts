/** RFC 1071's checksum over the parts. Only the last may have an odd length. */
export function internetChecksum(parts: readonly Uint8Array[], initial = 0): number {
  let [high, low] = [0, initial];
  for (const part of parts) {
    const even = part.length & ~1;
    for (let at = 0; at < even; at += 2) {
      high += part[at];
      low += part[at + 1];
    }
    if (even < part.length) high += part[even];
  }
  let sum = high * 256 + low;
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return ~sum & 0xffff;
}
