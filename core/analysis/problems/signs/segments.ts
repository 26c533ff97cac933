import type { Flow } from '../../../decode/flows/flow.ts';
import type { Frame } from '../../../decode/frame.ts';
import { Mark } from '../../../decode/stream/segment.ts';
import type { Stream } from '../../../decode/stream/stream.ts';
import { reportsDuplicate, sequenceOf } from '../../../decode/stream/tcp.ts';
import type { Connection } from '../../connections/connection.ts';
import type { ConnectionRecord } from '../../connections/record.ts';
import { MOST_WAITING, type Notes, timeOf } from '../notes.ts';
import type { Sums } from '../symptom.ts';
import { identificationOf } from './copies.ts';

export const DISORDER = Mark.retransmitted | Mark.outOfOrder | Mark.afterGap;

/** Every path carries a segment of this many octets. */
const ALWAYS_FITS = 1200;
/** What a connection may have got through in small segments before its first large one. */
const SMALL_TALK = 4096;
const REPEATS_OF_A_BLACK_HOLE = 3;
/** In milliseconds. */
const GAP_OF_A_BLACK_HOLE = 3000;
const LONGEST_WAIT = 3000;
/** However soon a segment is repeated, its sender slows down. */
const LEAST_COST = 100;
/** IP identifications this close together come from one counter. */
const NEAR = 1000;
/** In microseconds, by which a segment may be overtaken on even the shortest path. */
const LONGEST_DETOUR = 10_000;

/** One direction of a connection that has had a gap or a repeat. */
class Trouble {
  gapAt = 0;
  gapIdentification = 0;
  /** The latest segment that was sent again, and how often. */
  sequence = 0;
  length = 0;
  repeats = 0;
  /** What that repeat alone added to the loss behind the probe, as long as it can be taken back. */
  doubtedSeconds = 0;
  /** By the side that they were lost on. */
  client: Loss | undefined = undefined;
  server: Loss | undefined = undefined;
}

function troubleOf(connection: ConnectionRecord, ofClient: boolean): Trouble {
  connection.hold();
  const both = (connection.losses ??= [undefined, undefined]) as (Trouble | undefined)[];
  return (both[ofClient ? 1 : 0] ??= new Trouble());
}

/** Summed until the next tick. */
interface Loss extends Sums {
  readonly connection: Connection;
  readonly trouble: Trouble;
  readonly detail: 'client' | 'server';
  readonly start: number;
  end: number;
}

/** Large segments from `sequence` on that have yet to get through. */
interface Stuck {
  readonly stream: Stream;
  readonly sequence: number;
  readonly length: number;
  readonly since: number;
  readonly sender: 'client' | 'server';
  /** They never reached the probe. */
  readonly isGap: boolean;
}

/** Tells lost segments from overtaken ones, on which side of the probe they were lost, and whether for their size. */
export class Segments {
  private readonly losses: Loss[] = [];
  private readonly stuck = new Map<ConnectionRecord, Stuck>();

  constructor(private readonly notes: Notes) {}

  /** Takes data that is marked as repeated, out of order or after a gap. */
  see(frame: Frame, flow: Flow, connection: ConnectionRecord, fromClient: boolean): void {
    const trouble = troubleOf(connection, fromClient);
    const { marks } = flow.segment;
    const stream = flow.stream(flow.fromClient);
    const time = timeOf(frame);
    const sequence = sequenceOf(frame);
    const length = frame.payloadLength;
    const sender = fromClient ? 'client' : 'server';

    if ((marks & Mark.afterGap) !== 0) {
      trouble.gapAt = time;
      trouble.gapIdentification = identificationOf(frame);
      const missing = (sequence - stream.next) | 0;
      if (missing > ALWAYS_FITS && length < ALWAYS_FITS && mayBeTooBig(stream, stream.next, ALWAYS_FITS + 1))
        this.wait(connection, { stream, sequence: stream.next, length: 0, since: time, sender, isGap: true });
      return;
    }
    const fillsGap = (marks & Mark.stalled) !== 0;
    if (fillsGap ? wasOvertaken(frame, marks, trouble, connection) : isNeedless(stream, sequence, length)) return;
    const isSame = trouble.repeats > 0 && sequence === trouble.sequence;
    const continues = trouble.repeats > 0 && sequence === ((trouble.sequence + trouble.length) | 0);
    // A sender that probes for the size that fits has found the black hole itself.
    if (isSame && trouble.repeats >= 2 && length < trouble.length && this.stuck.has(connection))
      this.noteStuck(connection, time);
    trouble.repeats = isSame ? trouble.repeats + 1 : 1;
    trouble.sequence = sequence;
    trouble.length = length;
    trouble.doubtedSeconds = 0;
    if (isSame) {
      if (trouble.repeats === 2 && length > ALWAYS_FITS && mayBeTooBig(stream, sequence, length))
        this.wait(connection, { stream, sequence, length, since: connection.end, sender, isGap: false });
      return;
    }

    const waited = fillsGap ? time - trouble.gapAt : time - connection.end + (connection.roundTrip ?? 0) / 1000;
    const side = fillsGap === fromClient ? 'client' : 'server';
    const loss = (trouble[side] ??= this.beginLoss(frame, connection, trouble, side));
    loss.end = time;
    loss.value++;
    if (continues) return;
    const seconds = Math.min(Math.max(waited, LEAST_COST), LONGEST_WAIT) / 1000;
    loss.count++;
    loss.seconds += seconds;
    if (!fillsGap) trouble.doubtedSeconds = seconds;
  }

  /**
   * Takes any frame of a connection that has had trouble. A sender that hears nothing repeats its last segment, and a
   * receiver that was only slow to answer says that it had both.
   */
  seeAnswer(frame: Frame, connection: ConnectionRecord, fromClient: boolean): void {
    const trouble = (connection.losses as (Trouble | undefined)[])[fromClient ? 0 : 1];
    if (trouble === undefined || trouble.doubtedSeconds === 0) return;
    const loss = trouble[fromClient ? 'client' : 'server'];
    if (loss !== undefined) {
      if (!reportsDuplicate(frame, trouble.sequence)) return;
      loss.value--;
      loss.count--;
      loss.seconds -= trouble.doubtedSeconds;
    }
    trouble.doubtedSeconds = 0;
  }

  tick(now: number, isLast: boolean): void {
    this.noteLosses();
    for (const [connection, { stream, sequence, since, sender, isGap }] of this.stuck) {
      const { repeats } = troubleOf(connection, sender === 'client');
      const isLong = isGap ? now - since >= GAP_OF_A_BLACK_HOLE : repeats >= REPEATS_OF_A_BLACK_HOLE;
      // One that has ended has passed its streams on.
      const isThrough = connection.isLive && ((stream.acknowledged - sequence) | 0) > 0;
      if (!isThrough && isLong && (isLast || now - since >= GAP_OF_A_BLACK_HOLE || !connection.isLive))
        this.noteStuck(connection, now);
      else if (isThrough || !connection.isLive) this.stuck.delete(connection);
    }
  }

  private beginLoss(frame: Frame, connection: Connection, trouble: Trouble, detail: Loss['detail']): Loss {
    if (this.losses.length === MOST_WAITING) this.noteLosses();
    const start = timeOf(frame);
    this.notes.suspect('segments', frame, 0, 0, start);
    this.notes.suspect('segments', frame, 4, 0, start);
    const loss = { connection, trouble, detail, port: 0, start, end: start, count: 0, seconds: 0, value: 0 };
    this.losses.push(loss);
    return loss;
  }

  private noteLosses(): void {
    for (const loss of this.losses) {
      loss.trouble[loss.detail] = undefined;
      if (loss.value > 0) this.notes.note('lost', loss.start, loss.end, this.notes.endsOf(loss.connection), loss);
    }
    this.losses.length = 0;
  }

  private wait(connection: ConnectionRecord, stuck: Stuck): void {
    if (this.stuck.size < MOST_WAITING && !this.stuck.has(connection)) this.stuck.set(connection, stuck);
  }

  private noteStuck(connection: ConnectionRecord, now: number): void {
    const stuck = this.stuck.get(connection);
    this.stuck.delete(connection);
    if (stuck === undefined || connection.clientPackets === 0 || connection.serverPackets === 0) return;
    const { since, length, sender } = stuck;
    const seconds = Math.max(0, now - since) / 1000;
    this.notes.note('too-big-lost', since, now, this.notes.endsOf(connection), {
      detail: sender,
      seconds,
      value: length,
    });
  }
}

const mayBeTooBig = (stream: Stream, sequence: number, length: number): boolean =>
  stream.opened && ((sequence - stream.first) | 0) < SMALL_TALK && !stream.hasCarried(length);

/** The receiver has acknowledged it, so it was not lost: its sender was impatient. */
const isNeedless = (stream: Stream, sequence: number, length: number): boolean =>
  stream.window >= 0 && ((stream.acknowledged - sequence - length) | 0) >= 0;

/** A segment that fills a gap was sent before the one that showed the gap, or else again. */
function wasOvertaken(frame: Frame, marks: number, trouble: Trouble, { roundTrip }: Connection): boolean {
  const newer = ((identificationOf(frame) - trouble.gapIdentification) << 16) >> 16;
  const late = 1000 * (timeOf(frame) - trouble.gapAt);
  if (newer !== 0 && Math.abs(newer) < NEAR) return newer < 0 && late < Math.max(roundTrip ?? 0, LONGEST_DETOUR);
  return (marks & Mark.outOfOrder) !== 0 && late < (roundTrip ?? Infinity);
}
