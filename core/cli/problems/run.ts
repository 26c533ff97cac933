import type { Finding, Span } from '../../analysis/problems/finding.ts';
import { parseRange } from '../../base/time/moment.ts';
import { captureName } from '../../capture/read-capture.ts';
import { Session } from '../../probe/session.ts';
import { warn } from '../messages.ts';
import { RecordWriter } from '../records.ts';
import { widenInlining } from '../report/inlining.ts';
import { showProgress } from '../report/progress.ts';
import { cellsOf, FIELDS, formatFindings } from './text.ts';

export interface ProblemsOptions {
  readonly stateDir?: string;
  readonly from?: string;
  readonly to?: string;
  readonly format: 'text' | 'json' | 'csv';
}

async function inFiles(paths: readonly string[], range: Span | undefined): Promise<Finding[]> {
  // Requests and responses are timed only in the frames that the probe counts, so those inside tunnels must be.
  const options = { decapsulate: true };
  const session = new Session('problems', paths.includes('-') ? 'stdin' : 'file', captureName(paths), paths, options);
  const { problems, connections, applications } = session.probe.groups;
  connections.keepsEnded = applications.measurement.totals.keepsDetail = false;
  const hideProgress = showProgress(session);
  widenInlining();
  session.read();
  await session.finished.finally(hideProgress);
  session.warnings.forEach(warn);
  const findings = problems.findings(range);
  session.close();
  return findings;
}

export async function listProblems(paths: readonly string[], options: ProblemsOptions): Promise<void> {
  const { format } = options;
  const range = parseRange(options);
  const findings = await inFiles(paths, range);
  if (format === 'text') return void process.stdout.write(formatFindings(findings));
  const writer = new RecordWriter(format, FIELDS);
  for (const finding of findings) writer.write(cellsOf(finding));
  writer.end();
}
