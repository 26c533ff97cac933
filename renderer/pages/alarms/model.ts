import type { OutputOf, Tone } from '../../lib/index.ts';

export { formatSample, readingOf, type Measure } from '../../../core/base/text/samples.ts';

export type Alarm = OutputOf<'alarms.list'>[number];
export type AlarmId = OutputOf<'alarms.save'>;
export type Preset = OutputOf<'alarms.presets'>[number];
export type Draft = Preset['draft'];
export type Actions = Omit<Draft['rising'], 'threshold'>;
export type ThresholdRow = OutputOf<'alarms.thresholds'>['rows'][number];

export const BLANK: Draft = {
  name: '',
  variable: '',
  interval: 10,
  isDelta: true,
  startup: 'rising',
  rising: { threshold: '', log: true, trap: false, desktop: true },
  falling: { threshold: '', log: true, trap: false, desktop: false },
};

export const ACTIONS = [
  { key: 'log', label: 'Log' },
  { key: 'trap', label: 'Trap' },
  { key: 'desktop', label: 'Desktop notification' },
] as const;

export const STATES: Record<Alarm['state'], { label: string; tone: Tone; hint: string }> = {
  raised: { label: 'Raised', tone: 'danger', hint: 'It has crossed its threshold, and has not come back' },
  normal: { label: 'Normal', tone: 'good', hint: 'It is watching' },
  waiting: { label: 'Waiting', tone: 'neutral', hint: 'It has no value for the last interval' },
  missing: { label: 'No variable', tone: 'warning', hint: 'Its variable is not there now' },
  inactive: { label: 'Paused', tone: 'neutral', hint: 'Its row is not active' },
};

export const idOf = ({ table, index }: AlarmId): AlarmId => ({ table, index });
export const keyOf = ({ table, index }: AlarmId): string => `${table}.${index}`;

export const describeActions = (actions: Actions): string =>
  ACTIONS.flatMap(({ key, label }) => (actions[key] ? label : [])).join(', ') || 'Nothing';

/** NaN while the text is no number. */
export const numberOf = (text: string): number => (text.trim() === '' ? NaN : Number(text.replaceAll(',', '')));
