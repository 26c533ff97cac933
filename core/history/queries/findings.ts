import { diagnose } from '../../analysis/problems/diagnose.ts';
import type { Finding } from '../../analysis/problems/finding.ts';
import type { Symptom } from '../../analysis/problems/symptom.ts';
import type { Reader } from '../store/reader.ts';
import { MINUTE, type Range } from '../time.ts';

/** A range of more minutes than this is judged in longer steps, and by its latest symptoms if there are too many. */
const MOST_STEPS = 3000;
const MOST_SYMPTOMS = 200_000;

/** What the rules make of the symptoms that are kept of a range. */
export async function findingsIn(reader: Reader, range: Range): Promise<Finding[]> {
  const step = MINUTE * Math.max(1, Math.ceil((range.to - range.from) / MINUTE / MOST_STEPS));
  const symptoms = await reader.all<Symptom & { step: number }>(
    'symptoms',
    range,
    (rows, parameters) => `SELECT epoch_ms(minute) // ${parameters.bind(step)}::BIGINT AS step,
        source, sign, server, port, client, detail, max(name) AS name, max(example) AS example, min(start) AS start,
        max("end") AS "end", sum(count) AS count, sum(seconds) AS seconds, sum(value) AS value
      FROM ${rows} GROUP BY ALL ORDER BY step DESC, "end" DESC LIMIT ${MOST_SYMPTOMS}`,
  );
  return diagnose(symptoms.reverse(), range);
}
