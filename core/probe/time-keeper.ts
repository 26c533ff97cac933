import { Packet, type PacketSink, roomFor } from '../capture/packet.ts';
import { formatCount } from '../base/text/units.ts';
import { type Cancel, type Clock, MILLISECOND, SECOND } from '../base/time/clock.ts';
import { FOLLOWERS, isStray, JITTER, soundStart } from './stray-times.ts';

/** How long a pipe may be silent before the frames that are held back count as they are. */
const PATIENCE = 500 * MILLISECOND;
/** Decoders may read a word at a time. */
const SPARE_OCTETS = 8;
const NO_SECOND = -1;

function copyOf(packet: Packet): Packet {
  const copy = Object.assign(new Packet(), packet);
  copy.useBytes(roomFor(packet.capturedLength + SPARE_OCTETS));
  copy.bytes.set(packet.bytes.subarray(packet.start, packet.start + packet.capturedLength));
  copy.start = 0;
  return copy;
}

/**
 * Stands between a file and the clock that its frames move. A frame whose time jumps is held back until a few more have
 * come. If it proves a stray, it takes the time of its neighbour. Frames keep their order.
 */
export class TimeKeeper {
  frames = 0;
  /** Of the frames that were not strays, in seconds. */
  first = 0;
  previous = 0;
  latest = 0;
  private nanoseconds = 0;
  /** Frames of this second need no further look. */
  private steady = NO_SECOND;
  private strays = 0;
  private late = 0;
  private readonly held: Packet[] = [];
  private cancelWait: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly sink: PacketSink,
  ) {}

  get warning(): string | undefined {
    const count = this.strays + this.late;
    if (count === 0) return undefined;
    const [frames, they] = count === 1 ? ['1 frame', 'it counts'] : [`${formatCount(count)} frames`, 'they count'];
    const advice = this.late > 0 ? ". Wireshark's reordercap sorts a file by time" : '';
    return `has ${frames} with a time out of order; in history and alarms ${they} at the time reached by then${advice}`;
  }

  readonly take: PacketSink = (packet) => {
    if (packet.seconds !== this.steady) return this.examine(packet);
    this.frames++;
    this.nanoseconds = packet.nanoseconds;
    this.sink(packet);
  };

  /** For a pipe, whose next frame may be long in coming. Call it whenever there has been input. */
  waitBriefly(): void {
    this.cancelWait?.();
    if (this.held.length === 0) return;
    this.cancelWait = this.clock.afterRealTime(PATIENCE, () => {
      while (this.held.length > 1) this.releaseOne();
      // With nothing after it, it is the live traffic that ends a silence.
      for (const packet of this.held.splice(0)) {
        if (this.frames > 0 && packet.seconds < this.previous) this.judge(packet, []);
        else this.believe(packet);
      }
    });
  }

  end(): void {
    this.cancelWait?.();
    while (this.held.length > 0) this.releaseOne();
  }

  private follows({ seconds }: Packet): boolean {
    return this.frames > 0 && Math.abs(seconds - this.previous) <= JITTER;
  }

  private examine(packet: Packet): void {
    const { held } = this;
    if (held.length === 0 && this.follows(packet)) return this.believe(packet);
    this.steady = NO_SECOND;
    held.push(copyOf(packet));
    while (held.length > FOLLOWERS || (held.length > 0 && this.follows(held[0]))) this.releaseOne();
  }

  private releaseOne(): void {
    const [packet] = this.held.splice(0, 1);
    if (this.follows(packet)) this.believe(packet);
    else this.judge(packet, this.held);
  }

  private judge(packet: Packet, followers: readonly Packet[]): void {
    const times = followers.map(({ seconds }) => seconds);
    if (this.frames > 0) {
      if (isStray(packet.seconds, times, this)) this.restamp(packet, this.previous, this.nanoseconds);
    } else {
      const start = soundStart(packet.seconds, times);
      const neighbour = followers.find(({ seconds }) => seconds === start);
      if (neighbour) this.restamp(packet, neighbour.seconds, neighbour.nanoseconds);
    }
    this.believe(packet);
  }

  private restamp(packet: Packet, seconds: number, nanoseconds: number): void {
    if (seconds >= this.latest - JITTER) this.strays++;
    packet.statedTime = { seconds: packet.seconds, nanoseconds: packet.nanoseconds };
    packet.seconds = seconds;
    packet.nanoseconds = nanoseconds;
  }

  private believe(packet: Packet): void {
    const { seconds, nanoseconds } = packet;
    const isLate = seconds < this.latest - JITTER;
    if (this.frames++ === 0) this.first = seconds;
    if (seconds > this.latest) this.latest = seconds;
    this.previous = seconds;
    this.nanoseconds = nanoseconds;
    this.steady = isLate || this.held.length > 0 ? NO_SECOND : seconds;
    if (isLate) this.late++;
    // Zero stands for no time at all.
    if (isLate && seconds > 0) this.clock.reachBack(seconds * SECOND + ((nanoseconds / 1000) | 0));
    this.sink(packet);
  }
}
