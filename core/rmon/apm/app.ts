import type { Definition } from '../../decode/definition.ts';
import type { Protocol } from '../../decode/directory/protocol.ts';
import type { Service } from '../../analysis/transactions/service.ts';
import { Orientation, type Transaction } from '../../analysis/transactions/transaction.ts';
import { orientationsOf } from './methods.ts';

export const BUCKETS = 7;

// In milliseconds, kilobits a second and parts per million.
const QUICK_BOUNDARIES = [5, 20, 50, 100, 500, 2000];
const RESPONSE_BOUNDARIES = [25, 100, 250, 1000, 3000, 10_000];
const THROUGHPUT_BOUNDARIES = [250, 1000, 5000, 25_000, 100_000, 500_000];
const STREAM_BOUNDARIES = [1000, 5000, 10_000, 25_000, 50_000, 100_000];

/** Told of each finished transaction of a measure. */
export interface Watcher {
  judge(transaction: Transaction, responsiveness: number): void;
}

/** One way in which an application is measured: a row of apmAppDirTable. */
export class Measure {
  on = true;
  /** Transactions that ended before this time stamp were deleted when it was switched off. */
  since = -Infinity;
  readonly boundaries: number[];
  exceptions: readonly Watcher[] = [];

  constructor(
    readonly app: App,
    readonly orientation: number,
  ) {
    const response = app.overTcp ? RESPONSE_BOUNDARIES : QUICK_BOUNDARIES;
    const other = orientation === Orientation.throughput ? THROUGHPUT_BOUNDARIES : STREAM_BOUNDARIES;
    this.boundaries = [...(orientation === Orientation.transaction ? response : other)];
  }

  /** The first bucket that fits, so that boundaries out of order still give one answer. */
  bucketOf(responsiveness: number): number {
    let bucket = 0;
    while (bucket < BUCKETS - 1 && responsiveness >= this.boundaries[bucket]) bucket++;
    return bucket;
  }
}

export type AppKind = 'protocol' | 'verb' | 'learned' | 'page';

interface AppSpec {
  readonly index: number;
  readonly kind: AppKind;
  readonly name: string;
  readonly method: number;
  readonly definition?: Definition;
  /** Its own entry in the protocol directory; for a learned application, its parent's. A page has none. */
  readonly protocol?: Protocol;
}

/** An application of APM-MIB: a protocol, a verb, a TCP port that the probe learned, or a URL filter. */
export class App implements Service {
  readonly index: number;
  readonly kind: AppKind;
  readonly method: number;
  readonly definition: Definition | undefined;
  readonly reading: Service['reading'];
  readonly exchange: Service['exchange'];
  readonly protocol: Protocol | undefined;
  readonly overTcp: boolean;
  /** TCP itself, which stands for every port that the protocol directory lacks. */
  readonly isCatchAll: boolean;
  name: string;
  readonly verbs = new Map<number, App>();
  readonly measures: readonly Measure[];

  constructor(spec: AppSpec) {
    this.index = spec.index;
    this.kind = spec.kind;
    this.name = spec.name;
    this.method = spec.method;
    this.definition = spec.definition;
    this.reading = spec.definition?.reading;
    this.exchange = spec.definition?.exchange;
    this.protocol = spec.protocol;
    this.overTcp = spec.protocol?.lineage.some(({ level, name }) => level === 'transport' && name === 'tcp') ?? true;
    this.isCatchAll = spec.kind === 'protocol' && this.overTcp && spec.protocol?.level === 'transport';
    this.measures = orientationsOf(spec.method, spec.definition).map((orientation) => new Measure(this, orientation));
  }

  measure(orientation: number): Measure | undefined {
    return this.measures.find((measure) => measure.orientation === orientation);
  }
}
