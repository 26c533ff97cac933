import { claimPrecedence } from '../../base/time/precedence.ts';
import type { Packet, PacketSink } from '../../capture/packet.ts';
import { type Stretch, StretchReader } from '../../capture/recording/stretch.ts';
import type { DataSource } from '../../rmon/sources/data-source.ts';

/** Either takes a few seconds to count. Beyond them the oldest frames stay recorded, and count as drops. */
const MOST_BYTES_OWED = 2e9;
const MOST_FRAMES_OWED = 2 ** 21;
/** With room for the frames that have yet to be written. */
const NOTES = 2 * MOST_FRAMES_OWED;
const WAIT_MS = 10;
const LONGEST_WAIT_MS = 500;
/** The bits of a note, above the link type. */
const Shift = { direction: 16, ifIndex: 18 } as const;

interface Owner {
  /** Has the ring write what it holds. */
  flush(): void;
  failed(error: unknown): void;
}

/**
 * Live frames that have been recorded and not yet counted. Counting takes most of a frame's time, so a probe that falls
 * behind only records, and reads the frames back when it has time. They count in the order in which they came.
 */
export class Arrears {
  /** While the probe is being given one of them, its number. Otherwise 0. */
  counting = 0;
  /** By a frame's number, what its block doesn't tell. */
  private notes = new Int32Array(0);
  /** By ifIndex. */
  private readonly sources: DataSource[] = [];
  private readonly sinks: PacketSink[] = [];
  private readonly stretches: Stretch[] = [];
  private readonly reader = new StretchReader();
  private bytes = 0;
  /** The numbers of the first frame that is owed, and of the one after the last. */
  private next = 0;
  private end = 0;
  private wasBehind = false;
  private countedAt = 0;
  private hasTurn = false;

  constructor(private readonly owner: Owner) {}

  get isEmpty(): boolean {
    return this.next === this.end;
  }

  /** To be called before the ring gets the frame, and then for every frame until this is empty again. */
  add(packet: Packet, number: number, source: DataSource, sink: PacketSink, isBehind: boolean): void {
    if (this.isEmpty) this.begin(number);
    const { ifIndex } = source;
    this.notes[number % NOTES] = (ifIndex << Shift.ifIndex) | (packet.direction << Shift.direction) | packet.linkType;
    this.sources[ifIndex] = source;
    this.sinks[ifIndex] = sink;
    this.end = number + 1;
    this.wasBehind = isBehind;
  }

  /** Takes note of what the ring has written. */
  follow(stretch: Stretch): void {
    if (this.isEmpty || stretch.end <= this.next) return;
    this.stretches.push(stretch);
    this.bytes += stretch.length;
    while (this.bytes > MOST_BYTES_OWED || stretch.end - this.next > MOST_FRAMES_OWED)
      this.dropUpTo(this.takeOldest().end);
  }

  /** Counts them all now. `latest` is the frame that was just added, if the ring has failed at it. */
  settle(latest?: Packet): void {
    if (!this.isEmpty) this.owner.flush();
    while (this.stretches.length > 0) this.countOldest();
    if (latest) this.guarded(() => this.count(latest, this.end - 1));
    this.dropUpTo(this.end);
  }

  private begin(number: number): void {
    // The system gives the memory only as frames fill it.
    if (this.notes.length === 0) this.notes = new Int32Array(NOTES);
    this.next = number;
    if (!this.hasTurn) setImmediate(this.takeTurn);
    this.hasTurn = true;
  }

  /** Between two turns the event loop takes new frames. While those come late, they get nearly all of the time. */
  private readonly takeTurn = (): void => {
    claimPrecedence();
    if (this.wasBehind && performance.now() < this.countedAt + LONGEST_WAIT_MS) {
      this.wasBehind = false;
      return void setTimeout(this.takeTurn, WAIT_MS);
    }
    if (this.stretches.length > 1) this.countOldest();
    else this.settle();
    this.countedAt = performance.now();
    this.hasTurn = !this.isEmpty;
    if (this.hasTurn) setImmediate(this.takeTurn);
  };

  private countOldest(): void {
    const stretch = this.takeOldest();
    this.guarded(() => this.reader.read(stretch, this.count));
    this.dropUpTo(stretch.end);
  }

  private guarded(count: () => void): void {
    try {
      count();
    } catch (error) {
      this.owner.failed(error);
    }
    this.counting = 0;
  }

  private readonly count = (packet: Packet, number: number): void => {
    if (number < this.next) return;
    this.dropUpTo(number);
    const note = this.notes[this.next++ % NOTES];
    packet.linkType = note & 0xffff;
    packet.direction = (note >> Shift.direction) & 3;
    this.counting = number;
    this.sinks[note >>> Shift.ifIndex](packet);
  };

  private takeOldest(): Stretch {
    const stretch = this.stretches.shift()!;
    this.bytes -= stretch.length;
    return stretch;
  }

  private dropUpTo(number: number): void {
    while (this.next < number) this.sources[this.notes[this.next++ % NOTES] >>> Shift.ifIndex].totals.addDrops(1);
  }
}
