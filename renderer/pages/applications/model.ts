import { formatAvailability, formatResponsiveness, MEASURE_WORDS } from '../../../core/rmon/apm/overview/wording.ts';
import { href, type ChartColor, type Column, type OutputOf } from '../../lib/index.ts';

export * from '../../../core/rmon/apm/overview/wording.ts';

export type ApplicationRow = OutputOf<'applications.overview'>['applications'][number];
export type Figures = OutputOf<'applications.overview'>['overall'];
export type TransactionRow = OutputOf<'applications.overview'>['slowest'][number];
export type PeerRow = OutputOf<'applications.peers'>['rows'][number];
export type Settings = OutputOf<'applications.settings'>;

export const Orientation = { transaction: 1, throughput: 2, streaming: 3 } as const;

/** What the detail view shows. */
export interface Focus {
  readonly app: number;
  readonly orientation: number;
  readonly server?: string;
  readonly client?: string;
}

export const focusHref = ({ app, orientation, server, client }: Focus): string =>
  href('applications', { app, type: orientation, server, client });

export function bucketLabels({ orientation, boundaries }: ApplicationRow): string[] {
  const format = (value: number): string => formatResponsiveness(orientation, value).replace(/\.0+ /, ' ');
  return [...boundaries.map((boundary) => `< ${format(boundary)}`), `≥ ${format(boundaries[boundaries.length - 1])}`];
}

const BEST_FIRST = ['good', 'good', 'good', 'warning', 'warning', 'danger', 'danger'] as const satisfies ChartColor[];

export const bucketTones = (orientation: number): readonly (typeof BEST_FIRST)[number][] =>
  orientation === Orientation.throughput ? BEST_FIRST.toReversed() : BEST_FIRST;

export function availabilityTone(availability: number): 'good' | 'warning' | 'danger' {
  if (availability >= 0.99) return 'good';
  return availability >= 0.9 ? 'warning' : 'danger';
}

/** The columns that applications, servers and clients have in common. */
export const figureColumns = (orientation: number): Column<Figures>[] => [
  { key: 'transactions', title: MEASURE_WORDS[orientation].many, numeric: true, width: 116 },
  { key: 'failures', title: 'Failed', numeric: true, width: 76 },
  {
    key: 'availability',
    title: 'Availability',
    numeric: true,
    spare: 2,
    text: (row) => formatAvailability(row.availability),
  },
  { key: 'mean', title: 'Mean', numeric: true, text: (row) => formatResponsiveness(orientation, row.mean) },
];
