import type { Stack } from '../decode/directory/stack.ts';
import type { Flow } from '../decode/flows/flow.ts';
import type { Frame } from '../decode/frame.ts';
import type { DataSource } from './data-source.ts';

/**
 * A run of frames that are alike in all that the counting groups look at: one direction of one flow.
 * Groups count these instead of single frames. The batch reuses the object.
 */
export class Traffic {
  // What every frame is compared with, and what it adds to.
  flowSerial = 0;
  forward = true;
  stack: Stack;
  sourceMacHigh = 0;
  sourceMacLow = 0;
  destinationMacHigh = 0;
  destinationMacLow = 0;
  /** The outer tag's 16 bits, or -1. */
  tag = -1;
  dscp = 0;
  /** Frames with MAC-layer errors. RMON2 counts none of these. */
  bad = false;
  sentByHost = false;
  packets = 0;
  octets = 0;
  /** Of the last frame, on the probe's clock. */
  time = 0;

  source: DataSource;
  vlanSource: DataSource | undefined = undefined;
  outbound = false;
  /** The sysUpTime of the first and of the last frame. */
  firstTicks = 0;
  lastTicks = 0;
  hasMacs = false;
  cast = 0;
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

  constructor(source: DataSource, stack: Stack) {
    this.source = source;
    this.stack = stack;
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

  fits(frame: Frame, flow: Flow, bad: boolean): boolean {
    return (
      this.flowSerial === flow.serial &&
      this.forward === flow.forward &&
      this.stack === flow.stack &&
      this.sourceMacLow === frame.sourceMacLow &&
      this.destinationMacLow === frame.destinationMacLow &&
      this.sourceMacHigh === frame.sourceMacHigh &&
      this.destinationMacHigh === frame.destinationMacHigh &&
      this.tag === (frame.tags === 0 ? -1 : frame.outerTag) &&
      this.dscp === frame.dscp &&
      this.bad === bad &&
      this.sentByHost === frame.sentByHost
    );
  }

  begin(frame: Frame, flow: Flow, bad: boolean, ticks: number): void {
    const { addresses } = frame;
    this.flowSerial = flow.serial;
    this.forward = flow.forward;
    this.stack = flow.stack;
    this.sourceMacHigh = frame.sourceMacHigh;
    this.sourceMacLow = frame.sourceMacLow;
    this.destinationMacHigh = frame.destinationMacHigh;
    this.destinationMacLow = frame.destinationMacLow;
    this.tag = frame.tags === 0 ? -1 : frame.outerTag;
    this.dscp = frame.dscp;
    this.bad = bad;
    this.sentByHost = frame.sentByHost;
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
