import { type Frame, IpProtocol } from '../decode/frame.ts';
import { Pass } from '../protocols/pass/pass.ts';
import { TCP } from '../protocols/tcp/fields.ts';
import { ConversationWalk } from './conversation-walk.ts';
import { type Instant, instantOf, secondsBetween } from './instant.ts';
import { gravestOf, type Mark } from './marks.ts';
import type { View } from './view.ts';

const MOST_POINTS = 1000;
const RATE_STEPS = 60;
const TWO_TO_32 = 2 ** 32;

/** A segment: seconds since the connection's first frame, and where it ends in its side's stream. */
interface ChartPoint {
  readonly time: number;
  readonly sequence: number;
  readonly number: number;
}

interface SideChart {
  readonly end: string;
  readonly octets: number;
  readonly points: readonly ChartPoint[];
  /** Bits a second in each step of time, of payload with its repeats. */
  readonly rates: readonly number[];
  /** At most one of a kind for each point; `counts` has them all. */
  readonly marked: readonly (ChartPoint & { readonly mark: Mark })[];
  readonly counts: Readonly<Partial<Record<Mark, number>>>;
}

interface ConnectionChart {
  readonly progress: number;
  readonly seconds: number;
  readonly stepSeconds: number;
  readonly sides: readonly SideChart[];
}

interface Moment {
  highest?: ChartPoint;
  octets: number;
  readonly marked: Partial<Record<Mark, ChartPoint>>;
}

/** What one end sent. Moments grow longer as the connection does, so that their number stays bounded. */
class Side {
  /** Unlike TCP's own, it goes on past 4 GiB. */
  sequence = 0;
  private moments = new Map<number, Moment>();
  private width = 1e-6;
  private readonly counts: Partial<Record<Mark, number>> = {};

  add(point: ChartPoint, octets: number): void {
    const moment = this.momentAt(point.time);
    moment.octets += octets;
    if (point.sequence > (moment.highest?.sequence ?? -Infinity)) moment.highest = point;
  }

  mark(point: ChartPoint, mark: Mark): void {
    this.counts[mark] = (this.counts[mark] ?? 0) + 1;
    this.momentAt(point.time).marked[mark] ??= point;
  }

  chart(end: string, stepSeconds: number, steps: number): SideChart {
    const moments = [...this.moments].sort(([a], [b]) => a - b).map(([, moment]) => moment);
    const rates = new Array<number>(steps).fill(0);
    for (const { highest, octets } of moments) {
      if (highest) rates[Math.min(steps - 1, Math.floor(highest.time / stepSeconds))] += (8 * octets) / stepSeconds;
    }
    return {
      end,
      octets: moments.reduce((sum, { octets }) => sum + octets, 0),
      points: moments.flatMap(({ highest }) => highest ?? []),
      rates,
      marked: moments.flatMap(({ marked }) =>
        Object.entries(marked).map(([mark, point]) => ({ ...point, mark: mark as Mark })),
      ),
      counts: this.counts,
    };
  }

  private momentAt(time: number): Moment {
    while (this.moments.size > MOST_POINTS) this.coarsen();
    const key = Math.floor(time / this.width);
    const moment = this.moments.get(key) ?? { octets: 0, marked: {} };
    this.moments.set(key, moment);
    return moment;
  }

  private coarsen(): void {
    const fine = this.moments;
    this.moments = new Map();
    this.width *= 2;
    for (const [key, { highest, octets, marked }] of fine) {
      const moment = this.moments.get(Math.floor(key / 2)) ?? { octets: 0, marked: {} };
      const isHigher = highest && highest.sequence > (moment.highest?.sequence ?? -Infinity);
      this.moments.set(Math.floor(key / 2), {
        highest: isHigher ? highest : moment.highest,
        octets: moment.octets + octets,
        marked: { ...marked, ...moment.marked },
      });
    }
  }
}

/** 1, 2 or 5 times a power of ten. */
function roundUp(seconds: number): number {
  const power = 10 ** Math.floor(Math.log10(seconds));
  return power * ([1, 2, 5].find((factor) => factor * power >= seconds) ?? 10);
}

/** The sequence numbers, throughput and losses of the TCP connection that a view holds. */
export class TcpChart {
  readonly walk: ConversationWalk;
  private readonly pass = new Pass([TCP.seq, TCP.ack]);
  private readonly sides = [new Side(), new Side()];
  private start: Instant | undefined;
  private seconds = 0;

  constructor(view: View) {
    this.walk = new ConversationWalk(view, (frame, side, number) => this.add(frame, side, number));
  }

  async read(): Promise<ConnectionChart> {
    const { walk, sides } = this;
    await walk.advance();
    const { seconds } = this;
    const stepSeconds = roundUp(Math.max(seconds / RATE_STEPS, 1e-3));
    const steps = Math.floor(seconds / stepSeconds) + 1;
    const charts = this.start ? walk.ends.names.map((end, side) => sides[side].chart(end, stepSeconds, steps)) : [];
    return { progress: walk.progress, seconds, stepSeconds, sides: charts };
  }

  private add({ packet, ipProtocol, payloadLength }: Frame, sender: number, number: number): void {
    if (ipProtocol !== IpProtocol.tcp) return;
    const mark = gravestOf(this.pass.feed(packet, number));
    const time = Math.max(0, secondsBetween((this.start ??= instantOf(packet)), packet));
    this.seconds = Math.max(this.seconds, time);
    const own = this.sides[sender];
    const sequence = this.unwrapped(own, TCP.seq);
    if (sequence === undefined) return;
    const point = { time, sequence: (own.sequence = sequence) + payloadLength, number };
    if (payloadLength > 0) own.add(point, payloadLength);
    if (mark === undefined) return;
    // A duplicate ACK, or a window that an ACK closes, tells of the other side's data.
    if (payloadLength > 0 || (mark !== 'duplicateAck' && mark !== 'fullWindow')) return own.mark(point, mark);
    const other = this.sides[1 - sender];
    other.mark({ time, sequence: this.unwrapped(other, TCP.ack) ?? other.sequence, number }, mark);
  }

  private unwrapped({ sequence }: Side, spec: typeof TCP.seq): number | undefined {
    const [{ count, values }] = this.pass.placesOf(spec);
    return count === 0 ? undefined : sequence + ((Number(values[count - 1]) - (sequence % TWO_TO_32)) | 0);
  }
}
