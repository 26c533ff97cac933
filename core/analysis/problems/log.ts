import { addSums, type Sign, type Symptom } from './symptom.ts';

/** In one step of time. Past that, as in a scan, further symptoms keep only what they have in common, and then nothing. */
const MOST_A_STEP = 512;
const MINUTE = 60_000;

/** Symptoms in bounded memory. As it fills, their times get coarser, down to minutes, and then the oldest go. */
export class SymptomLog {
  symptoms: Symptom[] = [];
  /** Those before this time are gone. */
  since = -Infinity;
  /** Those of the latest step, by what they are about. */
  private readonly latest = new Map<string, Symptom>();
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
    const { sign, source, detail, start, end } = symptom;
    let { server, port, client, name, example } = symptom;
    const keyOf = (): string => `${step} ${sign} ${source} ${server} ${port} ${client} ${detail}`;
    const previous = this.previous.get(sign) ?? symptom;
    this.previous.set(sign, symptom);
    let key = keyOf();
    let alike = latest.get(key);
    if (alike === undefined && latest.size >= MOST_A_STEP) {
      const isFull = latest.size >= 2 * MOST_A_STEP;
      if (isFull || server !== previous.server) server = name = '';
      if (isFull || port !== previous.port) port = 0;
      if (isFull || client !== previous.client) client = '';
      if (isFull) example = '';
      alike = latest.get((key = keyOf()));
    }
    if (alike === undefined) {
      alike = { sign, source, start, end, server, port, client, name, detail, example, count: 0, seconds: 0, value: 0 };
      latest.set(key, alike);
      this.symptoms.push(alike);
    }
    return alike;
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
