import { formatAddress, formatIpv4 } from '../../base/text/addresses.ts';
import type { Frame } from '../../decode/frame.ts';
import type { Connection } from '../connections/connection.ts';
import type { Names } from '../names/names.ts';
import { type Sign, type Subject, type Sums, type Symptom, type Total } from './symptom.ts';
import { keyOf, Tallies } from './tallies.ts';

/** In milliseconds: how long after a symptom its host's totals are kept, how often, and how far back the first reach. */
const SUSPECT_FOR = 180_000;
const TOTALS_EVERY = 10_000;
const TOTALS_REACH = 60_000;
const MOST_SUSPECTS = 8192;
/** Of things that wait for their outcome, in each table of them. */
export const MOST_WAITING = 4096;

const TOTALS: readonly Total[] = ['segments', 'attempts', 'answers', 'media', 'frames', 'connections'];
/** For `keyOf`. A port may be added. */
export const Counted = Object.fromEntries(TOTALS.map((total, i) => [total, (i + 1) << 16])) as Record<Total, number>;
/** Stands for the data source as a whole. */
export const NO_ADDRESS = new Int32Array(4);

/** A frame, or a transaction. */
interface Addressed {
  readonly ipVersion: number;
  readonly addresses: ArrayLike<number>;
}

function octetsAt({ ipVersion, addresses }: Addressed, at: number): Uint8Array {
  const octets = new Uint8Array(ipVersion === 4 ? 4 : 16);
  for (let i = 0; i < octets.length; i++) octets[i] = addresses[at + (i >> 2)] >> (24 - 8 * (i & 3));
  return octets;
}

export const addressAt = (ends: Addressed, at: number): string =>
  ends.ipVersion === 4 ? formatIpv4(ends.addresses[at]) : formatAddress(octetsAt(ends, at));

/** In milliseconds since 1970. */
export const timeOf = ({ packet }: Frame): number => packet.seconds * 1e3 + packet.nanoseconds / 1e6;

type Facts = Partial<Subject & Sums>;
export type Ends = Pick<Subject, 'server' | 'port' | 'client' | 'name'>;

interface Suspect {
  readonly total: Total;
  readonly server: string;
  readonly port: number;
  lastAt: number;
}

/** Where the watchers of one data source write down what they see. Times are milliseconds since 1970. */
export class Notes {
  readonly tallies = new Tallies();
  private readonly suspects = new Map<number, Suspect>();
  private step = NaN;
  private takenAt = -Infinity;
  private clearedAt = NaN;

  constructor(
    private readonly source: string,
    private readonly names: Names | undefined,
    private readonly keep: (symptom: Symptom) => void,
  ) {}

  /** The ends may come from `about` or `more`, and all else from the last. One spread object would cost several times as much. */
  note(sign: Sign, start: number, end: number, about: Facts, more: Facts = about): void {
    this.keep({
      sign,
      source: this.source,
      start,
      end,
      server: more.server ?? about.server ?? '',
      port: more.port ?? about.port ?? 0,
      client: more.client ?? about.client ?? '',
      name: more.name ?? about.name ?? '',
      detail: more.detail ?? '',
      example: more.example ?? '',
      count: more.count ?? 1,
      seconds: more.seconds ?? 0,
      value: more.value ?? 0,
    });
  }

  nameOf(address: ArrayLike<number>): string {
    return this.names?.knownName(address) ?? '';
  }

  endsOf(connection: Connection): Ends {
    const { server, serverPort, client, site } = connection;
    const name = site ?? this.nameOf(connection.address('server'));
    return { server, port: Math.max(0, serverPort), client, name };
  }

  /** For ends that come as words, of which the server's start at `at`. */
  endsAt(ends: Addressed, at: number, port: number): Ends {
    const server = octetsAt(ends, at);
    const client = addressAt(ends, at ^ 4);
    return { server: formatAddress(server), port, client, name: this.nameOf(server) };
  }

  /** From now on, keeps a total of the host whose address starts at word `at`. */
  suspect(total: Total, ends: Addressed, at: number, port: number, time: number): void {
    const key = keyOf(ends.addresses, at, Counted[total] + port);
    const known = this.suspects.get(key);
    if (known !== undefined) known.lastAt = Math.max(known.lastAt, time);
    else if (this.suspects.size < MOST_SUSPECTS)
      this.suspects.set(key, { total, server: ends.ipVersion === 0 ? '' : addressAt(ends, at), port, lastAt: time });
  }

  suspectSource(total: Total, time: number): void {
    this.suspect(total, { ipVersion: 0, addresses: NO_ADDRESS }, 0, 0, time);
  }

  tick(now: number): void {
    const step = Math.floor(now / TOTALS_EVERY);
    if (Number.isNaN(this.step)) [this.step, this.clearedAt] = [step, now];
    if (step === this.step) return;
    this.step = step;
    // They belong to the minute that they were counted in.
    this.takeTotals(step * TOTALS_EVERY - 1);
    if (Math.abs(now - this.clearedAt) < TOTALS_REACH) return;
    this.clearedAt = now;
    this.tallies.clear();
  }

  takeTotals(now: number): void {
    const start = Math.max(Math.min(Math.max(0, this.takenAt), now), now - TOTALS_EVERY);
    this.takenAt = now;
    this.suspects.forEach(({ total, server, port, lastAt }, key) => {
      const count = this.tallies.take(key);
      if (count > 0) this.note(total, start, now, { server, port, count });
      if (now - lastAt > SUSPECT_FOR) this.suspects.delete(key);
    });
  }
}
