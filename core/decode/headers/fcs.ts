import type { Packet } from '../../capture/packet.ts';

const REMAINDERS = Int32Array.from({ length: 256 }, (_, octet) => {
  let remainder = octet;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

/** What CRC-32 leaves after a frame and its own right check sequence. */
const RESIDUE = 0xdebb20e3 | 0;

export function hasWrongFcs({ bytes, start, capturedLength }: Packet): boolean {
  let crc = -1;
  for (let at = start; at < start + capturedLength; at++) crc = REMAINDERS[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return crc !== RESIDUE;
}
