import { Signal } from '../../base/signal.ts';
import { diagnose } from './diagnose.ts';
import type { Finding, Span } from './finding.ts';
import { SymptomLog } from './log.ts';
import type { Verdict } from './signs/answers.ts';
import type { Symptom } from './symptom.ts';

/** In milliseconds. A cause that has been quiet for this long is new when it comes back. */
const RECENT = 600_000;
const CHECKED_EVERY = 2000;

/** What the problems are found in. */
interface Scene {
  /** From the first frame until now. */
  span(): Span;
  /** Brings the totals up to date. */
  settle(): void;
}

/** The symptoms of all data sources, and what they say. */
export class Problems {
  /** Fires for each symptom as it is noted. */
  readonly noted = new Signal<[symptom: Symptom]>();
  /** Fires for a new finding, when `check` is called or `raised` is read. */
  readonly found = new Signal<[finding: Finding]>();
  /** The newest of those. */
  latest: Finding | undefined = undefined;
  /** Fires for each symptom of a transaction, before it has its name. */
  readonly judged = new Signal<[verdict: Verdict]>();
  /** Apart, so that it does not matter which of two threads comes first. */
  private readonly ofFrames = new SymptomLog();
  private readonly ofTransactions = new SymptomLog();
  private known = new Set<string>();
  private count = 0;
  private drops = 0;
  private checkedAt = -Infinity;

  constructor(readonly scene: Scene) {}

  /** How many new findings there have been. */
  get raised(): number {
    this.check();
    return this.count;
  }

  /** Since when symptoms are kept. */
  get since(): number {
    return Math.max(this.scene.span().from, this.ofFrames.since, this.ofTransactions.since);
  }

  readonly note = (symptom: Symptom): void => {
    this.ofFrames.add(symptom);
    this.noted.emit(symptom);
  };

  noteOfTransaction(symptom: Symptom): void {
    this.ofTransactions.add(symptom);
    this.noted.emit(symptom);
  }

  /** For frames that a file says were dropped, which are in no totals. */
  addDrops(frames: number): void {
    this.drops += frames;
  }

  takeDrops(): number {
    const { drops } = this;
    this.drops = 0;
    return drops;
  }

  /** The worst first. By default of all the time so far, and of every data source. */
  findings({ from = -Infinity, to = Infinity }: Partial<Span> = {}, source?: string): Finding[] {
    const { scene } = this;
    scene.settle();
    const all = scene.span();
    const kept = this.ofFrames.symptoms.concat(this.ofTransactions.symptoms);
    const symptoms = source === undefined ? kept : kept.filter((symptom) => symptom.source === source);
    return diagnose(symptoms, { from: Math.max(from, this.since), to: Math.min(to, all.to) });
  }

  check(): void {
    const { to: now } = this.scene.span();
    if (Math.abs(now - this.checkedAt) < CHECKED_EVERY) return;
    this.checkedAt = now;
    const { known } = this;
    const findings = this.findings({ from: now - RECENT });
    this.known = new Set(findings.map(({ id }) => id));
    for (const finding of findings.reverse()) {
      if (known.has(finding.id)) continue;
      this.count++;
      this.found.emit((this.latest = finding));
    }
  }
}
