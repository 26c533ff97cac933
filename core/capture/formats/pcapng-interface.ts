import { canonicalLinkType } from '../link-types.ts';
import type { Packet } from '../packet.ts';
import { type CaptureInterface, MAX_SECONDS } from './format.ts';
import { END_OF_OPTIONS, InterfaceOption, padded } from './pcapng-codes.ts';

const MAX_NAME_LENGTH = 256;
const TWO_TO_32 = 2 ** 32;

/** The values of a block's options by their codes. A list that overruns its block just ends there. */
export function readOptions(view: DataView, start: number, end: number, littleEndian: boolean): Map<number, DataView> {
  const options = new Map<number, DataView>();
  for (let at = start; at + 4 <= end;) {
    const code = view.getUint16(at, littleEndian);
    const length = view.getUint16(at + 2, littleEndian);
    if (code === END_OF_OPTIONS || at + 4 + length > end) break;
    options.set(code, new DataView(view.buffer, view.byteOffset + at + 4, length));
    at += 4 + padded(length);
  }
  return options;
}

export const integerOption = (value: DataView | undefined, littleEndian: boolean): number | undefined =>
  value?.byteLength === 8 ? Number(value.getBigInt64(0, littleEndian)) : undefined;

const octetOption = (value: DataView | undefined): number | undefined =>
  value?.byteLength ? value.getUint8(0) : undefined;

const textOption = (value: DataView | undefined): string | undefined =>
  value &&
  Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('utf8', 0, MAX_NAME_LENGTH).split('\0')[0];

/** One interface description block, and the running state of that interface. */
export class PcapngInterface {
  readonly description: CaptureInterface;
  /** Counted across sections. */
  id = 0;
  dropsInPackets = 0;
  dropsReported = 0;
  private readonly ticksPerSecond: number;
  private readonly nanosecondsPerTick: number;
  private readonly offsetSeconds: number;
  private lastHigh = -1;
  private secondsOfHigh = 0;
  private ticksOfHigh = 0;

  constructor(view: DataView, at: number, length: number, littleEndian: boolean) {
    const options = readOptions(view, at + 16, at + length - 4, littleEndian);
    const resolution = octetOption(options.get(InterfaceOption.resolution)) ?? 6;
    this.ticksPerSecond = resolution & 0x80 ? 2 ** (resolution & 0x7f) : 10 ** resolution;
    this.nanosecondsPerTick = 1e9 / this.ticksPerSecond;
    this.offsetSeconds = integerOption(options.get(InterfaceOption.timeOffset), littleEndian) ?? 0;
    const fcs = octetOption(options.get(InterfaceOption.fcs)) ?? 0;
    const speed = integerOption(options.get(InterfaceOption.speed), littleEndian) ?? 0;
    this.description = {
      linkType: canonicalLinkType(view.getUint16(at + 8, littleEndian)),
      snapLength: view.getUint32(at + 12, littleEndian),
      // The format says bits, but its own example gives octets, and writers follow both.
      fcsLength: fcs < 8 ? fcs : Math.min(fcs >> 3, 15),
      name: textOption(options.get(InterfaceOption.name)),
      description: textOption(options.get(InterfaceOption.description)),
      bitsPerSecond: speed > 0 ? speed : undefined,
    };
  }

  /** Splits the 64-bit tick count at `at` exactly, without BigInt: each half fits a double, and `%` doesn't round. */
  stamp(packet: Packet, at: number, littleEndian: boolean): void {
    const { ticksPerSecond } = this;
    const high = packet.view.getUint32(at, littleEndian);
    if (high !== this.lastHigh) {
      this.lastHigh = high;
      this.ticksOfHigh = (high * TWO_TO_32) % ticksPerSecond;
      this.secondsOfHigh = Math.round((high * TWO_TO_32 - this.ticksOfHigh) / ticksPerSecond) + this.offsetSeconds;
    }
    const ticks = this.ticksOfHigh + packet.view.getUint32(at + 4, littleEndian);
    const whole = Math.floor(ticks / ticksPerSecond);
    const seconds = this.secondsOfHigh + whole;
    const nanoseconds = ((ticks - whole * ticksPerSecond) * this.nanosecondsPerTick) | 0;
    packet.seconds = (seconds < 0 ? 0 : seconds > MAX_SECONDS ? MAX_SECONDS : seconds) >>> 0;
    packet.nanoseconds = nanoseconds < 0 ? 0 : nanoseconds > 999_999_999 ? 999_999_999 : nanoseconds;
  }
}
