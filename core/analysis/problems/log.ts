import { HASH_SEED } from '../../base/tables/hash-index.ts';
import { addSums, type Sign, type Symptom } from './symptom.ts';

/** In one step of time. Past that, as in a scan, further symptoms keep only what they have in common, and then nothing. */
const MOST_A_STEP = 512;
const MINUTE = 60_000;

function stir(hash: number, text: string): number {
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x9e3779b1);
  return hash;
}

const isAlike = (a: Symptom, b: Symptom): boolean =>
  a.server === b.server &&
  a.port === b.port &&
  a.client === b.client &&
  a.sign === b.sign &&
  a.detail === b.detail &&
  a.source === b.source;

const uncounted = ({ sign, source, start, end, server, port, client, name, detail, example }: Symptom): Symptom => ({
  sign,
  source,
  start,
  end,
  server,
  port,
  client,
  name,
  detail,
  example,
  count: 0,
  seconds: 0,
  value: 0,
});

/** Only what it has in common with another. */
function inCommon(symptom: Symptom, other: Symptom | undefined): Symptom {
  const common: { -readonly [Part in keyof Symptom]: Symptom[Part] } = uncounted(symptom);
  if (symptom.server !== other?.server) common.server = common.name = '';
  if (symptom.port !== other?.port) common.port = 0;
  if (symptom.client !== other?.client) common.client = '';
  if (other === undefined) common.example = '';
  return common;
}

/** Symptoms in bounded memory. As it fills, their times get coarser, down to minutes, and then the oldest go. */
export class SymptomLog {
  symptoms: Symptom[] = [];
  /** Those before this time are gone. */
  since = -Infinity;
  /** Those of the latest step, by a hash of what they are about. */
  private readonly latest = new Map<number, Symptom>();
  private readonly previous = new Map<Sign, Symptom>();
  private latestStep = -Infinity;

  /** `step` is in milliseconds. */
  constructor(
    private step = 1000,
    private readonly limit = 40_000,
  ) {}

  add(symptom: Symptom): void {
    const step = Math.floor(symptom.end / this.step);
    // Some are known only a little after their time. They share the table, under keys of their own.
    if (step > this.latestStep || this.latest.size > 4 * MOST_A_STEP) this.latest.clear();
    this.latestStep = Math.max(this.latestStep, step);
    const alike = this.find(symptom, step);
    addSums(alike, symptom);
    alike.start = Math.min(alike.start, symptom.start);
    alike.end = Math.max(alike.end, symptom.end);
    if (this.symptoms.length > this.limit) this.shrink();
  }

  private find(symptom: Symptom, step: number): Symptom {
    const { latest } = this;
    const previous = this.previous.get(symptom.sign) ?? symptom;
    this.previous.set(symptom.sign, symptom);
    let key = this.keyOf(symptom, step);
    if (latest.size >= MOST_A_STEP && !latest.has(key)) {
      symptom = inCommon(symptom, latest.size < 2 * MOST_A_STEP ? previous : undefined);
      key = this.keyOf(symptom, step);
    }
    let alike = latest.get(key);
    if (alike === undefined) {
      latest.set(key, (alike = uncounted(symptom)));
      this.symptoms.push(alike);
    }
    return alike;
  }

  /** That of the one that is alike, or else a free one. */
  private keyOf(symptom: Symptom, step: number): number {
    const { sign, server, port, client, detail } = symptom;
    let key = stir(stir(stir(stir(HASH_SEED ^ step ^ (port << 16), server), client), detail), sign) >> 2;
    for (let other; (other = this.latest.get(key)) !== undefined; key++)
      if (isAlike(other, symptom) && Math.floor(other.end / this.step) === step) break;
    return key;
  }

  private shrink(): void {
    if (this.step < MINUTE) {
      const coarser = new SymptomLog((this.step = Math.min(MINUTE, 10 * this.step)), Infinity);
      for (const symptom of this.symptoms.sort((a, b) => a.end - b.end)) coarser.add(symptom);
      this.symptoms = coarser.symptoms;
    }
    const gone = this.symptoms.splice(0, this.symptoms.length - Math.ceil(0.75 * this.limit));
    this.since = Math.max(this.since, gone.at(-1)?.end ?? -Infinity);
    this.latest.clear();
    this.latestStep = -Infinity;
  }
}
