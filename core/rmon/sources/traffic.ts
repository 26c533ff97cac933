import type { Stack } from '../../decode/directory/stack.ts';
import type { Frame } from '../../decode/frame.ts';
import { TICK } from '../../base/time/clock.ts';
import type { Link } from './link.ts';

/** Well before a run's octets would stop being a small integer. */
const MAX_OCTETS = 2 ** 29;
const FITS_NONE = -1;

/** A frame's tag, codepoint and direction in one number. */
const marksOf = ({ tags, outerTag, dscp, sentByHost, packet }: Frame): number =>
  (tags === 0 ? 0 : (outerTag + 1) << 9) | (dscp << 3) | (packet.direction << 1) | (sentByHost ? 1 : 0);

/** As much of a data source as the groups ask a run for. */
interface Origin {
  readonly ifIndex: number;
  readonly link: Link;
}

/**
 * A run of frames that are alike in all that the counting groups look at: their addresses, protocols and marks.
 * Groups count these instead of single frames. The batch reuses the object.
 */
export class Traffic<Source extends Origin = Origin> {
  // What every frame is compared with, and what it adds to.
  stack: Stack;
  sourceMacHigh = 0;
  sourceMacLow = 0;
  destinationMacHigh = 0;
  destinationMacLow = 0;
  private marks = 0;
  packets = 0;
  octets = 0;
  /** The sysUpTime of the last frame, and the microseconds past that. V8 would keep a float in an object of its own. */
  lastTicks = 0;
  pastLastTick = 0;
  vlanSource: Source | undefined = undefined;
  outbound = false;
  cast = 0;

  /** Counts up through all the batches of its source. */
  number = 0;
  source: Source;
  firstTicks = 0;
  /** The outer tag's 16 bits, or -1. */
  tag = -1;
  dscp = 0;
  /** Frames with MAC-layer errors. RMON2 counts none of these. */
  bad = false;
  sentByHost = false;
  /** A `Direction`. */
  direction = 0;
  hasMacs = false;
  /** 4, 6, or 0 if not IP. */
  ipVersion = 0;
  // IP addresses as big-endian words. IPv4 has one word, and zeros for the rest.
  source0 = 0;
  source1 = 0;
  source2 = 0;
  source3 = 0;
  destination0 = 0;
  destination1 = 0;
  destination2 = 0;
  destination3 = 0;

  constructor(source: Source, stack: Stack) {
    this.source = source;
    this.stack = stack;
  }

  /** Of the last frame, on the probe's clock. */
  get time(): number {
    return this.lastTicks * TICK + this.pastLastTick;
  }

  /** Untagged and priority-tagged frames are in VLAN 1. */
  get vlan(): number {
    return this.tag < 0 ? 1 : this.tag & 0xfff || 1;
  }

  /** -1 for untagged frames. */
  get priority(): number {
    return this.tag >> 13;
  }

  /** Writes the source's or the destination's IP address into four words of a key. */
  putAddress(key: Int32Array, at: number, ofSource: boolean): void {
    key[at] = ofSource ? this.source0 : this.destination0;
    key[at + 1] = ofSource ? this.source1 : this.destination1;
    key[at + 2] = ofSource ? this.source2 : this.destination2;
    key[at + 3] = ofSource ? this.source3 : this.destination3;
  }

  /** Writes the source's or the destination's MAC address into two words of a key. */
  putMac(key: Int32Array, at: number, ofSource: boolean): void {
    key[at] = ofSource ? this.sourceMacHigh : this.destinationMacHigh;
    key[at + 1] = ofSource ? this.sourceMacLow : this.destinationMacLow;
  }

  /**
   * Whether a good frame that has the run's IP addresses can join it. A bad frame stays alone, since it counts for a host
   * only if a good one came before.
   */
  fits(frame: Frame, stack: Stack): boolean {
    const lows = (this.sourceMacLow ^ frame.sourceMacLow) | (this.destinationMacLow ^ frame.destinationMacLow);
    const highs = (this.sourceMacHigh ^ frame.sourceMacHigh) | (this.destinationMacHigh ^ frame.destinationMacHigh);
    return (lows | highs | (this.marks ^ marksOf(frame))) === 0 && this.stack === stack && this.octets <= MAX_OCTETS;
  }

  add(packets: number, octets: number, ticks: number, pastTick: number): void {
    this.packets += packets;
    this.octets += octets;
    this.lastTicks = ticks;
    this.pastLastTick = pastTick;
  }

  hasEndsOf(frame: Frame): boolean {
    const { addresses } = frame;
    return (
      this.ipVersion === frame.ipVersion &&
      this.hasMacs === frame.hasMacs &&
      this.cast === frame.cast &&
      this.source0 === addresses[0] &&
      this.source1 === addresses[1] &&
      this.source2 === addresses[2] &&
      this.source3 === addresses[3] &&
      this.destination0 === addresses[4] &&
      this.destination1 === addresses[5] &&
      this.destination2 === addresses[6] &&
      this.destination3 === addresses[7]
    );
  }

  begin(number: number, frame: Frame, stack: Stack, bad: boolean, ticks: number): void {
    const { addresses } = frame;
    this.number = number;
    this.stack = stack;
    this.sourceMacHigh = frame.sourceMacHigh;
    this.sourceMacLow = frame.sourceMacLow;
    this.destinationMacHigh = frame.destinationMacHigh;
    this.destinationMacLow = frame.destinationMacLow;
    this.tag = frame.tags === 0 ? -1 : frame.outerTag;
    this.dscp = frame.dscp;
    this.bad = bad;
    this.marks = bad ? FITS_NONE : marksOf(frame);
    this.sentByHost = frame.sentByHost;
    this.direction = frame.packet.direction;
    this.packets = this.octets = 0;
    this.firstTicks = ticks;
    this.hasMacs = frame.hasMacs;
    this.cast = frame.cast;
    this.ipVersion = frame.ipVersion;
    this.source0 = addresses[0];
    this.source1 = addresses[1];
    this.source2 = addresses[2];
    this.source3 = addresses[3];
    this.destination0 = addresses[4];
    this.destination1 = addresses[5];
    this.destination2 = addresses[6];
    this.destination3 = addresses[7];
  }
}
