import { Orientation } from '../../../analysis/transactions/transaction.ts';
import { type App, type AppKind, BUCKETS, type Measure } from '../app.ts';
import { isWithin, type Scope } from '../scope.ts';
import { type Figures, Sums } from './figures.ts';
import { Histogram } from './histogram.ts';
import type { Standing } from './standing.ts';
import type { Totals } from './totals.ts';

export const standingsOf = (totals: Totals, measure: Measure, scope: Scope): Standing[] =>
  totals.standingsOf(measure).filter((standing) => isWithin(scope, standing));

export interface ApplicationRow extends Figures {
  readonly app: number;
  readonly orientation: number;
  readonly name: string;
  readonly kind: AppKind;
  /** Picks its packets. */
  readonly equation: string;
  readonly boundaries: readonly number[];
  readonly buckets: readonly number[];
  readonly median: number | null;
  /** What 95% of the successes were at least as good as. */
  readonly tail: number | null;
}

/** Tells apart the entries that the protocol directory calls the same. */
export function titleOf({ name, protocol, overTcp, definition }: App): string {
  if (!protocol) return name;
  const twinOverUdp = overTcp && definition?.ports?.some(([, transport]) => transport === 'both') && definition.reading;
  const notes = [twinOverUdp && 'TCP', protocol.network?.addressLength === 16 && !name.endsWith('6') && 'IPv6'].filter(
    Boolean,
  );
  const plain = name === 'tcp' ? 'other tcp' : name.replace(/^icmp6?$/, '$& echo');
  return notes.length === 0 ? plain : `${plain} (${notes.join(', ')})`;
}

function equationOf({ kind, protocol, name }: App): string {
  if (!protocol) return 'tcp';
  if (kind === 'learned') return `${protocol.network?.name} and tcp port ${name.slice('tcp/'.length)}`;
  const { lineage } = protocol;
  return lineage.flatMap((layer) => (layer.level === 'link' || layer.level === 'verb' ? [] : layer.name)).join('.');
}

export function applicationRow(totals: Totals, measure: Measure, scope: Scope): ApplicationRow {
  const { app, orientation, boundaries } = measure;
  const sums = new Sums();
  const histogram = new Histogram();
  const buckets = new Array<number>(BUCKETS).fill(0);
  for (const standing of standingsOf(totals, measure, scope)) {
    sums.add(totals.applications, standing.slot);
    standing.histogram.forEach((value, count) => {
      histogram.add(value, count);
      buckets[measure.bucketOf(value)] += count;
    });
  }
  const { figures } = sums;
  const successes = figures.transactions - figures.failures;
  const at = (share: number): number | null =>
    successes === 0 ? null : histogram.valueAt(Math.ceil(successes * share));
  return {
    app: app.index,
    orientation,
    name: titleOf(app),
    kind: app.kind,
    ...figures,
    median: at(0.5),
    tail: at(orientation === Orientation.throughput ? 0.05 : 0.95),
    equation: equationOf(app),
    boundaries: [...boundaries],
    buckets,
  };
}

/** Each measure that has had a transaction, busiest first. */
export function applicationRows(totals: Totals, scope: Scope, wanted: (app: App) => boolean): ApplicationRow[] {
  const measures = new Set<Measure>();
  for (const standing of totals.standings) {
    if (isWithin(scope, standing) && wanted(standing.measure.app)) measures.add(standing.measure);
  }
  return [...measures]
    .map((measure) => applicationRow(totals, measure, scope))
    .sort((a, b) => b.transactions - a.transactions);
}

/** Verbs and URL filters count the transactions of their application a second time. */
export const isWhole = ({ kind }: App): boolean => kind === 'protocol' || kind === 'learned';

/** All response times together. */
export function overallFigures(totals: Totals, scope: Scope): Figures {
  const sums = new Sums();
  for (const standing of totals.standings) {
    const { app, orientation } = standing.measure;
    if (isWithin(scope, standing) && isWhole(app) && orientation === Orientation.transaction) {
      sums.add(totals.applications, standing.slot);
    }
  }
  return sums.figures;
}
