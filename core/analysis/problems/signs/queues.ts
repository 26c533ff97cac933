import type { Flow } from '../../../decode/flows/flow.ts';
import { ABSENT, type Frame } from '../../../decode/frame.ts';
import { acknowledgementOf, sequenceOf } from '../../../decode/stream/tcp.ts';
import { timestampsAt } from '../../../protocols/tcp/timestamps.ts';
import type { Connection } from '../../connections/connection.ts';
import { DISORDER } from './segments.ts';

const MOST_A_SECOND = 100;
/** In microseconds. */
const LONGEST_WAIT = 3e6;

const medianOf = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;

/**
 * Measures by how much round trips have grown since their handshakes, one segment at a time. Data and its
 * acknowledgement show a queue beyond the probe, and an acknowledgement and its echo show one before it.
 */
export class Queues {
  timed: Flow | undefined = undefined;
  isWanted = false;
  private isData = false;
  private isForward = false;
  /** The sequence number or time stamp that answers it. */
  private awaited = 0;
  private sentAt = NaN;
  /** Of the latest frame that its other end sent before it knew. A sender's own pause comes after that. */
  private unawareAt = NaN;
  private beyond: number[] = [];
  private before: number[] = [];

  /** Takes any segment of the flow that is `timed`, or while one `isWanted`. */
  see(frame: Frame, flow: Flow, connection: Connection, marks: number): void {
    if (this.timed === flow) this.follow(frame, flow, connection, (marks & DISORDER) !== 0);
    if (this.isWanted && marks === 0) this.time(frame, flow);
  }

  private time(frame: Frame, flow: Flow): void {
    this.isData = frame.payloadLength > 0;
    const stamps = this.isData ? ABSENT : timestampsAt(frame);
    if (!this.isData && stamps === ABSENT) return;
    this.awaited = this.isData ? (sequenceOf(frame) + frame.payloadLength) | 0 : frame.packet.view.getInt32(stamps);
    this.timed = flow;
    this.isWanted = false;
    this.sentAt = this.unawareAt = flow.segment.now;
    this.isForward = flow.forward;
  }

  private follow(frame: Frame, flow: Flow, { roundTrip }: Connection, isRepeat: boolean): void {
    const { now } = flow.segment;
    // After a repeat there is no telling what an acknowledgement is for.
    if (this.isData && isRepeat) return this.stop();
    if (flow.forward === this.isForward) return;
    const stamps = this.isData ? ABSENT : timestampsAt(frame);
    if (!this.isData && stamps === ABSENT) return this.stop();
    const answer = this.isData ? acknowledgementOf(frame) : frame.packet.view.getInt32(stamps + 4);
    if (((answer - this.awaited) | 0) < 0) return void (this.unawareAt = now);
    if (roundTrip !== undefined)
      (this.isData ? this.beyond : this.before).push((this.isData ? now : this.unawareAt) - this.sentAt - roundTrip);
    this.stop();
  }

  /** The usual wait since the last call, in milliseconds. Timing goes on only if it `isWanted`. */
  take(now: number, isWanted: boolean): number {
    if (!isWanted || 1000 * now - this.sentAt > LONGEST_WAIT) this.timed = undefined;
    this.isWanted = isWanted && this.timed === undefined;
    if (this.beyond.length + this.before.length === 0) return 0;
    const wait = Math.max(medianOf(this.beyond), medianOf(this.before));
    [this.beyond, this.before] = [[], []];
    return wait / 1000;
  }

  private stop(): void {
    this.timed = undefined;
    this.isWanted = this.beyond.length + this.before.length < MOST_A_SECOND;
  }
}
