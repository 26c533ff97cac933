import type { Verdict } from '../../analysis/problems/signs/answers.ts';
import { tuneEngine } from '../../base/engine.ts';
import { UsageError } from '../../base/errors.ts';
import { captureName } from '../../capture/read-capture.ts';
import { Session } from '../../probe/session.ts';
import { printable } from '../../base/text/printable.ts';
import { formatTable, type TextTable } from '../../base/text/table.ts';
import { formatFindings, recordsOfFindings } from '../problems/text.ts';
import { say } from '../messages.ts';
import { terminalSafe } from '../records.ts';
import { type Counted, countedIn } from './counted.ts';
import type { CountingThread } from './counting-thread.ts';
import { showProgress } from './progress.ts';
import { countSites, summaryOf } from './summary.ts';
import { recordsOf, requireTable, type TableRecords } from './table-records.ts';

export interface ReportOptions {
  readonly table?: readonly string[];
  readonly format: 'text' | 'json' | 'csv';
  readonly strictFrames?: boolean;
  readonly decapsulate?: boolean;
  readonly threads?: '1' | '2';
}

const LEADING_FINDINGS = 5;

/** What JSON holds when no table is named: the tables behind the summary. */
const SUMMARY_TABLES = [
  'etherStatsTable',
  'protocolDistStatsTable',
  'hostTable',
  'matrixSDTable',
  'nlHostTable',
  'nlMatrixSDTable',
];

const cellsOf = ({ fields, records }: TableRecords): (number | string)[][] =>
  records.map((record) => fields.map((field) => record[field] ?? ''));

/** A table of one row reads better down the page. */
function asText(table: TableRecords): TextTable {
  const rows = cellsOf(table).map((row) => row.map(String));
  if (rows.length === 1) return { title: table.name, rows: table.fields.map((field, i) => [field, rows[0][i]]) };
  return { title: table.name, head: table.fields, rows };
}

const asJson = (tables: readonly TableRecords[]): string =>
  terminalSafe(JSON.stringify(Object.fromEntries(tables.map(({ name, records }) => [name, records])), undefined, 2));

async function render(
  session: Session,
  summary: () => TextTable[],
  names: readonly string[],
  format: ReportOptions['format'],
): Promise<string> {
  const tables = names.map((name) => recordsOf(requireTable(session.probe.registry, name)));
  const { problems } = session.probe.groups;
  if (format === 'json')
    return `${asJson(names === SUMMARY_TABLES ? [recordsOfFindings(problems.findings()), ...tables] : tables)}\n`;
  if (format === 'text' && names.length > 0) return tables.map(asText).map(formatTable).join('\n');
  if (format === 'text')
    return [formatFindings(problems.findings(), LEADING_FINDINGS), ...summary().map(formatTable)].join('\n');
  const { toCsv } = await import('../../base/text/csv.ts');
  const safe = (cell: number | string): number | string => (typeof cell === 'string' ? printable(cell) : cell);
  return tables.map((table) => toCsv([table.fields, ...cellsOf(table).map((row) => row.map(safe))])).join('\n');
}

/** Undefined if the thread failed, or if a file that is still being written gave it other frames. */
async function readBeside(session: Session, thread: CountingThread): Promise<Counted | undefined> {
  if (!(await thread.started)) return undefined;
  const { sources, groups } = session.probe;
  const take = (verdict: Verdict): void => groups.problems.judged.emit(verdict);
  let seen = 0;
  let due = 0;
  sources.half = 'connections';
  sources.tap = () => {
    if (seen >= due) due = thread.catchUp(seen, take);
    seen++;
  };
  tuneEngine({ isStarted: true });
  session.read();
  const frames = await session.finished;
  thread.catchUp(Infinity, take);
  thread.close();
  return thread.counted?.frames === frames ? thread.counted : undefined;
}

async function readAlone(session: Session): Promise<undefined> {
  tuneEngine({ isStarted: true });
  session.read();
  await session.finished;
}

export async function report(paths: readonly string[], options: ReportOptions, thread?: CountingThread): Promise<void> {
  const { table = [], format, strictFrames, decapsulate } = options;
  if (format === 'csv' && table.length === 0) {
    throw new UsageError('CSV holds a table: name one, as in --table nlHostTable.');
  }
  const names = format === 'json' && table.length === 0 ? SUMMARY_TABLES : table;
  const session = new Session('report', paths.includes('-') ? 'stdin' : 'file', captureName(paths), paths, {
    strictFrames,
    decapsulate,
  });
  for (const name of names) requireTable(session.probe.registry, name);
  session.probe.groups.applications.measurement.totals.keepsDetail = false;
  const sites = countSites(session.probe);

  const hideProgress = showProgress(session);
  const counted = await (thread ? readBeside(session, thread) : readAlone(session)).finally(hideProgress);
  if (thread && !counted) {
    session.close();
    say('reading again on one thread, since the second failed or the file changed');
    return report(paths, options);
  }
  const { warnings, tunnelNote } = counted ?? session;
  for (const warning of warnings) process.stderr.write(`remora: warning: ${printable(warning)}\n`);
  if (tunnelNote) process.stderr.write(`remora: ${tunnelNote} Add --decapsulate to count what is inside.\n`);
  const summary = (): TextTable[] => summaryOf(session, counted ?? countedIn(session, session.frames), sites);
  process.stdout.write(await render(session, summary, names, format));
  session.close();
}
