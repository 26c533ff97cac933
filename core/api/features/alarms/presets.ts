import type { Probe } from '../../../probe/probe.ts';
import { formatBitRate } from '../../../base/text/units.ts';
import type { Metric } from '../../../base/text/watched.ts';
import type { AlarmDraft } from './draft.ts';
import { linkVariable } from './meters.ts';
import { plainOf, type PlainDraft } from './plain.ts';
import { parseVariable } from './variables.ts';

const ASSUMED_SPEED = 1e9;

interface Preset {
  readonly summary: string;
  readonly draft: AlarmDraft;
  readonly plain: PlainDraft | undefined;
}

interface Recipe {
  readonly name: string;
  readonly summary: string;
  readonly metric: Metric;
  readonly interval: number;
  readonly rising: number;
  readonly falling: number;
}

function utilization(speed: number, name: string, metric: Metric): Recipe {
  const interval = 10;
  const octets = (share: number): number => Math.round((share * interval * (speed || ASSUMED_SPEED)) / 8);
  const link = speed ? `the link’s ${formatBitRate(speed)}` : `an assumed ${formatBitRate(ASSUMED_SPEED)}`;
  return { name, summary: `80% of ${link}`, metric, interval, rising: octets(0.8), falling: octets(0.6) };
}

function recipesFor({ sources }: Probe, ifIndex: number): Recipe[] {
  const { speed = 0, duplex } = sources.get(ifIndex)?.link ?? {};
  const once = { interval: 10, rising: 1, falling: 0 };
  return [
    {
      name: 'Broadcast storm',
      summary: '200 broadcasts a second',
      metric: 'broadcasts',
      interval: 5,
      rising: 1000,
      falling: 250,
    },
    ...(duplex === 'full'
      ? (['inbound', 'outbound'] as const).map((way) => utilization(speed, `High utilization, ${way}`, way))
      : [utilization(speed, 'High utilization', 'traffic')]),
    { name: 'Capture drops', summary: 'The capture has lost frames', metric: 'drops', ...once },
    { name: 'New host', summary: 'An address not seen before', metric: 'newHosts', ...once },
  ];
}

/** Those for which the data source has a collection. */
export function presetsFor(probe: Probe, ifIndex: number): Preset[] {
  return recipesFor(probe, ifIndex).flatMap(({ name, summary, metric, interval, rising, falling }) => {
    const variable = linkVariable(probe, { metric, subject: { kind: 'link', value: '' }, source: ifIndex });
    if (!variable) return [];
    // At the start every host is new.
    const isNews = metric === 'newHosts';
    const draft: AlarmDraft = {
      name,
      variable,
      interval,
      isDelta: true,
      startup: isNews ? 'falling' : 'rising',
      rising: { threshold: String(rising), log: true, trap: false, desktop: true },
      falling: { threshold: String(falling), log: !isNews, trap: false, desktop: false },
    };
    return { summary, draft, plain: plainOf(probe, parseVariable(probe.registry, variable), draft) };
  });
}
