import { SymptomLog } from '../../analysis/problems/log.ts';
import type { Symptom } from '../../analysis/problems/symptom.ts';
import type { Row } from '../tables.ts';
import { floorTo, MINUTE } from '../time.ts';

/** Sums symptoms by the minute until they are taken. */
export class Symptoms {
  private log = new SymptomLog(MINUTE);

  readonly add = (symptom: Symptom): void => this.log.add(symptom);

  take(): Row<'symptoms'>[] {
    const { symptoms } = this.log;
    this.log = new SymptomLog(MINUTE);
    return symptoms.map((symptom) => {
      const [start, end] = [Math.floor(symptom.start), Math.floor(symptom.end)];
      return { ...symptom, minute: floorTo(end, MINUTE), start, end };
    });
  }
}
