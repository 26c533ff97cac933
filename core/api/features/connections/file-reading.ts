import type { Connection } from '../../../analysis/connections/connection.ts';
import { UserError } from '../../../base/errors.ts';
import { ConnectionReading } from '../../../probe/read-connections.ts';
import type { Session } from '../../../probe/session.ts';
import type { Curve, TimeRange } from './usage.ts';

const MOST_STEPS = 300;
const MOST_KEPT = 2;
/** In milliseconds. */
const STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 30_000];

/** For each step that had traffic: its number, packets and octets. */
type Sparse = number[];

/** One more pass over a file, which counts the frames of a range alone, and notes when each connection's came. */
export class FileReading {
  private static readonly kept = new WeakMap<Session, Map<string, FileReading>>();
  readonly finished: Promise<void>;
  private readonly reading = new ConnectionReading();
  private readonly abandoned = new AbortController();
  private readonly step: number;
  private readonly everything: Sparse = [];
  private readonly byConnection = new WeakMap<Connection, Sparse>();

  static of(session: Session, range: TimeRange): FileReading {
    if (!session.canReread) throw new UserError(`${session.name} can't be read again, which a time range takes.`);
    const kept = FileReading.kept.get(session) ?? new Map<string, FileReading>();
    const key = `${range.from} ${range.to}`;
    const reading = kept.get(key) ?? new FileReading(session, range);
    kept.delete(key);
    FileReading.kept.set(session, kept.set(key, reading));
    for (const [oldKey, old] of [...kept].slice(0, -MOST_KEPT)) {
      old.abandoned.abort();
      kept.delete(oldKey);
    }
    return reading;
  }

  private constructor(
    session: Session,
    private readonly range: TimeRange,
  ) {
    const least = (range.to - range.from) / MOST_STEPS;
    this.step = STEPS.find((step) => step >= least) ?? Math.ceil(least / 60_000) * 60_000;
    const { table } = this.reading;
    table.range = range;
    table.counted = (connection, time, octets) => this.note(connection, time, octets);
    this.finished = this.reading.read(session.paths, this.abandoned.signal);
    // Whoever asks next hears of a failure.
    this.finished.catch(() => undefined);
  }

  get connections(): Connection[] {
    return this.reading.table.all();
  }

  /** Of these connections, or of every frame. */
  curve(connections?: readonly Connection[]): Curve {
    const { from, to } = this.range;
    const sums = Array.from({ length: Math.ceil((to - from) / this.step) }, () => ({ packets: 0, octets: 0 }));
    const total = { packets: 0, octets: 0 };
    for (const sparse of connections?.map((one) => this.byConnection.get(one) ?? []) ?? [this.everything]) {
      for (let at = 0; at < sparse.length; at += 3) {
        for (const sum of [sums[sparse[at]], total]) {
          sum.packets += sparse[at + 1];
          sum.octets += sparse[at + 2];
        }
      }
    }
    const steps = sums.map(({ packets, octets }, number) => ({
      time: from + number * this.step,
      bitRate: (8000 * octets) / this.step,
      packetRate: (1000 * packets) / this.step,
    }));
    return { steps, ...total, seconds: (to - from) / 1000 };
  }

  private note(connection: Connection | undefined, time: number, octets: number): void {
    const step = Math.floor((time - this.range.from) / this.step);
    addTo(this.everything, step, octets);
    if (connection === undefined) return;
    const own = this.byConnection.get(connection);
    if (own) addTo(own, step, octets);
    else this.byConnection.set(connection, [step, 1, octets]);
  }
}

function addTo(sparse: Sparse, step: number, octets: number): void {
  let at = sparse.length - 3;
  // Frames are nearly always in order, so the search ends at once.
  while (at >= 0 && sparse[at] > step) at -= 3;
  if (at < 0 || sparse[at] !== step) sparse.splice((at += 3), 0, step, 0, 0);
  sparse[at + 1]++;
  sparse[at + 2] += octets;
}
