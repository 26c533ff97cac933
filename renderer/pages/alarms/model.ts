import { parseAmount } from '../../../core/base/text/amounts.ts';
import type { Measure } from '../../../core/base/text/samples.ts';
import type { Subject } from '../../../core/base/text/watched.ts';
import type { OutputOf, Tone } from '../../lib/index.ts';

export { formatSample, readingOf, type Measure } from '../../../core/base/text/samples.ts';

export type Alarm = OutputOf<'alarms.list'>[number];
export type AlarmId = OutputOf<'alarms.save'>;
export type Preset = OutputOf<'alarms.presets'>[number];
export type Draft = Preset['draft'];
export type Actions = Omit<Draft['rising'], 'threshold'>;
export type Plain = NonNullable<Preset['plain']>;

export const BLANK: Draft = {
  name: '',
  variable: '',
  interval: 10,
  isDelta: true,
  startup: 'rising',
  rising: { threshold: '', log: true, trap: false, desktop: true },
  falling: { threshold: '', log: true, trap: false, desktop: false },
};

export const plainFor = (subject: Subject, source: number): Plain => ({
  name: '',
  metric: 'traffic',
  subject,
  source,
  isBelow: false,
  threshold: '20 Mbit/s',
  end: '',
  interval: '10 s',
  notify: true,
  trap: false,
  save: false,
});

export interface Line {
  readonly sample: number;
  readonly word: string;
  readonly tone: 'danger' | 'good';
}

export const linesOf = (start: number, end: number, isBelow = false): Line[] => [
  { sample: start, word: isBelow ? 'Raised below' : 'Raised at', tone: 'danger' },
  { sample: end, word: 'Ends at', tone: 'good' },
];

export const ACTIONS = [
  { key: 'log', label: 'Log' },
  { key: 'trap', label: 'Trap' },
  { key: 'desktop', label: 'Notify' },
] as const;

export const STATES: Record<Alarm['state'], { label: string; tone: Tone; hint: string }> = {
  raised: { label: 'Raised', tone: 'danger', hint: 'It has crossed its threshold, and has not come back' },
  normal: { label: 'Normal', tone: 'good', hint: 'It is watching' },
  waiting: { label: 'Waiting', tone: 'neutral', hint: 'It has no value for the last interval' },
  missing: { label: 'No data', tone: 'warning', hint: 'What it watches is not there now' },
  inactive: { label: 'Paused', tone: 'neutral', hint: 'It takes no samples' },
};

export const idOf = ({ table, index }: AlarmId): AlarmId => ({ table, index });
export const keyOf = ({ table, index }: AlarmId): string => `${table}.${index}`;

export const describeActions = (actions: Actions, saves = false): string =>
  [...ACTIONS.flatMap(({ key, label }) => (actions[key] ? label : [])), ...(saves ? ['Save the packets'] : [])].join(
    ', ',
  ) || 'Nothing';

/** A bare number is the sample itself. NaN while the text is no threshold. */
export const sampleOf = (text: string, measure: Measure): number =>
  /^-?[\d,]+$/.test(text.trim()) ? Number(text.replaceAll(',', '')) : parseAmount(text, measure);
