// Thresholds as people type them, with units. The window imports this file too.
import { readingOf, readsAsRate, type Measure } from './samples.ts';

const PREFIXES: Readonly<Record<string, number>> = { '': 1, k: 1e3, m: 1e6, g: 1e9, t: 1e12 };
const SECONDS: readonly (readonly [RegExp, number])[] = [
  [/^[µμu]s$/i, 1e-6],
  [/^ms(ec)?$/i, 1e-3],
  [/^s(ec(ond)?s?)?$/i, 1],
  [/^m(in(ute)?s?)?$/i, 60],
  [/^h(ours?)?$/i, 3600],
];

/** A comma only groups thousands, so that `1,5` is refused and not taken for 15. */
function split(text: string): [value: number, unit: string] {
  const [, digits, unit = ''] = /^(\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d*\.?\d+)(.*)$/.exec(text.trim()) ?? [];
  return [Number(digits?.replaceAll(',', '')), unit.replace(/\s/g, '')];
}

function prefixed(unit: string, ending: string): number {
  const prefix = new RegExp(`^([kmgt]?)(?:${ending})$`, 'i').exec(unit)?.[1];
  return prefix === undefined ? NaN : PREFIXES[prefix.toLowerCase()];
}

const inSeconds = (unit: string): number => SECONDS.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN;

function inBitsPerSecond(unit: string, speed: number): number {
  if (unit === '%') return speed / 100 || NaN;
  // A bare 20 is more likely to mean megabits than bits.
  if (unit === '') return NaN;
  if (/^[a-zA-Z]?(B|[bB]ytes?)(\/s|ps)?$/.test(unit)) return 8 * prefixed(unit, '(b|bytes?)(/s|ps)?');
  return prefixed(unit, '((b|bits?)(/s|ps)?)?');
}

function factorOf(unit: string, measure: Measure, speed: number): number {
  if (measure.unit === 'microseconds') return inSeconds(unit);
  if (!readsAsRate(measure)) return prefixed(unit, measure.unit === 'octets' ? '(b|bytes?)?' : '');
  return measure.unit === 'octets' ? inBitsPerSecond(unit, speed) : prefixed(unit, 'pps|(p|pkts?|packets?)?(/s)?');
}

/** The sample that an amount such as `20 Mbit/s`, `80%` of `speed` or `500 ms` stands for, or NaN. */
export function parseAmount(text: string, measure: Measure, speed = 0): number {
  const [value, unit] = split(text);
  if (value === 0 && unit === '') return 0;
  const sample = Math.round((value * factorOf(unit, measure, speed)) / readingOf(measure).scale);
  // Less than one in an interval must not become a threshold that silence reaches.
  return Number.isSafeInteger(sample) ? Math.max(sample, Math.sign(value)) : NaN;
}

/** Whole seconds, or NaN. */
export function parseInterval(text: string): number {
  const [value, unit] = split(text);
  const seconds = value * inSeconds(unit || 's');
  return Number.isInteger(seconds) && seconds > 0 ? seconds : NaN;
}

export function intervalText(seconds: number): string {
  if (seconds % 3600 === 0) return `${seconds / 3600} h`;
  return seconds % 60 === 0 ? `${seconds / 60} min` : `${seconds} s`;
}

function unitFor(shown: number, measure: Measure): [size: number, name: string] {
  if (measure.unit === 'microseconds') return shown < 1 ? [1e-3, ' ms'] : [1, ' s'];
  if (!readsAsRate(measure)) return [1, ''];
  if (measure.unit === 'packets') return [1, ' pkt/s'];
  const step = Math.max(0, Math.min(3, Math.floor(Math.log10(shown) / 3)));
  return [1000 ** step, ` ${['', 'k', 'M', 'G'][step]}bit/s`];
}

/** The shortest text that `parseAmount` reads as this sample. */
export function amountText(sample: number, measure: Measure): string {
  const shown = sample * readingOf(measure).scale;
  const [size, name] = unitFor(shown, measure);
  for (let decimals = 0; ; decimals++) {
    const text = (shown / size).toFixed(decimals) + name;
    if (parseAmount(text, measure) === sample || decimals === 15) return text;
  }
}

export function exampleAmount(measure: Measure): string {
  if (measure.unit === 'microseconds') return '500 ms';
  return readsAsRate(measure) ? (measure.unit === 'octets' ? '20 Mbit/s' : '200 pkt/s') : '1';
}

/** Where an alarm ends unless told otherwise: a fifth away, so that a value that hovers raises it once. */
export const usualEnd = (threshold: number, isBelow: boolean): number =>
  isBelow ? Math.max(threshold + 1, Math.ceil(threshold * 1.25)) : Math.floor(threshold * 0.8);
