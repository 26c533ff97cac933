import { existsSync } from 'node:fs';
import type { Finding, Span } from '../../analysis/problems/finding.ts';
import { UserError } from '../../base/errors.ts';
import { parseRange } from '../../base/time/moment.ts';
import { captureName } from '../../capture/read-capture.ts';
import { historyFolder } from '../../history/store/files.ts';
import { Session } from '../../probe/session.ts';
import { defaultStateFolder } from '../../probe/state/default-folder.ts';
import { warn } from '../messages.ts';
import { RecordWriter } from '../records.ts';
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
  connections.reusesEnded = true;
  const hideProgress = showProgress(session);
  session.read();
  await session.finished.finally(hideProgress);
  session.warnings.forEach(warn);
  const findings = problems.findings(range);
  session.close();
  return findings;
}

async function inHistory(stateDir: string | undefined, range: Span | undefined): Promise<Finding[]> {
  const { readHistory } = await import('../../history/store/store.ts');
  const state = stateDir ?? (await defaultStateFolder());
  const none = new UserError(
    `There is no history in ${state}. The app keeps one while it captures, and so does "remora probe --history". Or name a capture file.`,
  );
  if (!existsSync(state)) throw none;
  return readHistory(historyFolder(state), warn, async (queries) => {
    const { range: kept } = await queries.extent();
    if (!kept) throw none;
    if (range && (range.to <= kept.from || range.from >= kept.to)) warn('nothing is kept of that time');
    return queries.findings({ range });
  });
}

export async function listProblems(paths: readonly string[], options: ProblemsOptions): Promise<void> {
  const { format } = options;
  const range = parseRange(options);
  const findings = await (paths.length > 0 ? inFiles(paths, range) : inHistory(options.stateDir, range));
  if (format === 'text') return void process.stdout.write(formatFindings(findings));
  const writer = new RecordWriter(format, FIELDS);
  for (const finding of findings) writer.write(cellsOf(finding));
  writer.end();
}
