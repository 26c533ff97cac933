import type { Probe } from '../../../probe/probe.ts';
import { formatBitRate } from '../../../base/text/units.ts';
import { collectionsOn, numberAt } from '../traffic/collections.ts';
import type { AlarmDraft } from './draft.ts';

const ASSUMED_SPEED = 1e9;

export interface Preset {
  readonly summary: string;
  readonly draft: AlarmDraft;
}

interface Recipe {
  readonly name: string;
  readonly summary: string;
  /** The control table whose row for the data source is the variable's index. */
  readonly control: string;
  readonly object: string;
  readonly interval: number;
  readonly rising: number;
  readonly falling: number;
  /** It tells of single happenings, and not of those at the start, when everything is new. */
  readonly isNews?: boolean;
}

function utilization(speed: number, name: string, control: string, object: string): Recipe {
  const interval = 10;
  const octets = (share: number): number => Math.round((share * interval * (speed || ASSUMED_SPEED)) / 8);
  const link = speed ? `the link’s ${formatBitRate(speed)}` : `an assumed ${formatBitRate(ASSUMED_SPEED)}`;
  return { name, summary: `80% of ${link}`, control, object, interval, rising: octets(0.8), falling: octets(0.6) };
}

function recipesFor({ registry, sources }: Probe, ifIndex: number): Recipe[] {
  const { speed = 0, duplex } = sources.get(ifIndex)?.link ?? {};
  const lacksMacs =
    numberAt(registry, 'hostControlTableSize', [ifIndex]) === 0 &&
    numberAt(registry, 'hlHostControlNlInserts', [ifIndex]) > 0;
  const directed = (word: string, direction: string): Recipe =>
    utilization(
      speed,
      `High utilization, ${word}`,
      'mediaIndependentTable',
      `mediaIndependent${direction}HighCapacityOctets`,
    );
  return [
    {
      name: 'Broadcast storm',
      summary: '200 broadcasts a second',
      control: 'etherStatsTable',
      object: 'etherStatsBroadcastPkts',
      interval: 5,
      rising: 1000,
      falling: 250,
    },
    ...(duplex === 'full'
      ? [directed('inbound', 'In'), directed('outbound', 'Out')]
      : [utilization(speed, 'High utilization', 'etherStatsTable', 'etherStatsHighCapacityOctets')]),
    {
      name: 'Capture drops',
      summary: 'The capture has lost frames',
      control: 'etherStatsTable',
      object: 'etherStatsDropEvents',
      interval: 10,
      rising: 1,
      falling: 0,
    },
    {
      name: 'New host',
      summary: `${lacksMacs ? 'An IP' : 'A MAC'} address not seen before`,
      control: lacksMacs ? 'hlHostControlTable' : 'hostControlTable',
      object: lacksMacs ? 'hlHostControlNlInserts' : 'hostControlTableSize',
      interval: 10,
      rising: 1,
      falling: 0,
      isNews: true,
    },
  ];
}

/** Those for which the data source has a collection. */
export function presetsFor(probe: Probe, ifIndex: number): Preset[] {
  return recipesFor(probe, ifIndex).flatMap(({ name, summary, control, object, interval, rising, falling, isNews }) => {
    const collections = collectionsOn(probe.registry, control, ifIndex);
    if (collections.length === 0) return [];
    const draft: AlarmDraft = {
      name,
      variable: `${object}.${collections.includes(ifIndex) ? ifIndex : collections[0]}`,
      interval,
      isDelta: true,
      startup: isNews ? 'falling' : 'rising',
      rising: { threshold: String(rising), log: true, trap: false, desktop: true },
      falling: { threshold: String(falling), log: !isNews, trap: false, desktop: false },
    };
    return { summary, draft };
  });
}
