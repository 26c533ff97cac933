import type { Finding } from '../../analysis/problems/finding.ts';
import { printable } from '../../base/text/printable.ts';
import { formatDuration, plural } from '../../base/text/units.ts';
import type { TableRecords } from '../report/table-records.ts';

const timeOf = (time: number): string => new Date(time).toJSON();

export const FIELDS = ['kind', 'text', 'start', 'end', 'equation', 'advice', 'seconds', 'clients', 'source'] as const;

/** A finding as JSON and CSV have it. */
export const cellsOf = (finding: Finding): (string | number)[] =>
  FIELDS.map((field) => (field === 'start' || field === 'end' ? timeOf(finding[field]) : finding[field]));

export const recordsOfFindings = (findings: readonly Finding[]): TableRecords => ({
  name: 'problems',
  fields: [...FIELDS],
  records: findings.map((finding) => Object.fromEntries(cellsOf(finding).map((cell, i) => [FIELDS[i], cell]))),
});

function linesOf({ kind, text, advice, equation, start, end }: Finding): string[] {
  const when = `${timeOf(start)?.slice(0, -5).replace('T', ' ')} UTC, for ${formatDuration((end - start) / 1000)}`;
  return [text, `Next: ${advice}`, `${kind}, from ${when}${equation && `; packets: ${equation}`}`];
}

/** The worst `most` of them, for a terminal. */
export function formatFindings(findings: readonly Finding[], most = Infinity): string {
  if (findings.length === 0) return 'No problems found.\n';
  const shown = findings.slice(0, most).map((finding, i) => {
    const [first, ...rest] = linesOf(finding).map(printable);
    return [`${String(i + 1).padStart(3)}. ${first}`, ...rest.map((line) => `     ${line}`)].join('\n');
  });
  const more = findings.length > most ? `     "remora problems" lists ${findings.length - most} more.\n` : '';
  return `${plural(findings.length, 'problem')}${findings.length > 1 ? ', the worst first' : ''}\n${shown.join('\n')}\n${more}`;
}
