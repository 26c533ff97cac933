import { LinkError } from '../packet.ts';

export const BlockType = {
  section: 0x0a0d0d0a,
  interface: 1,
  obsoletePacket: 2,
  simplePacket: 3,
  statistics: 5,
  enhancedPacket: 6,
} as const;

export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;

export const END_OF_OPTIONS = 0;
export const SectionOption = { comment: 1, application: 4 } as const;
export const InterfaceOption = { name: 2, description: 3, speed: 8, resolution: 9, fcs: 13, timeOffset: 14 } as const;
export const PacketOption = { flags: 2, drops: 4 } as const;
export const StatisticsOption = { interfaceDrops: 5 } as const;

/** Where the frame starts in an enhanced or obsolete packet block. */
export const PACKET_DATA_OFFSET = 28;
export const FCS_FLAG_SHIFT = 5;

/** Each `LinkError` with its bits of the packet flags; a writer sets the highest. */
const ERROR_FLAGS = [
  [LinkError.crc, 0x0100_0000],
  [LinkError.tooLong, 0x0200_0000],
  [LinkError.tooShort, 0x0400_0000],
  [LinkError.alignment, 0x1000_0000],
  [LinkError.other, 0xe800_0000],
] as const;

export function errorsOfFlags(flags: number): number {
  let errors = 0;
  if (flags >>> 24 !== 0) for (const [error, bits] of ERROR_FLAGS) if (flags & bits) errors |= error;
  return errors;
}

export function flagsOfErrors(errors: number): number {
  let flags = 0;
  if (errors !== 0) for (const [error, bits] of ERROR_FLAGS) if (errors & error) flags |= 1 << (31 - Math.clz32(bits));
  return flags;
}

export const padded = (length: number): number => (length + 3) & ~3;
