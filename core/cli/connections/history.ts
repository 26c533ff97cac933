import { existsSync } from 'node:fs';
import { COLUMN_NAMES, type ConnectionRow, type Value } from '../../analysis/connections/columns.ts';
import { UserError } from '../../base/errors.ts';
import { formatTable } from '../../base/text/table.ts';
import type { Group, GroupColumn, KeptConnection } from '../../history/queries/connections.ts';
import type { Queries } from '../../history/queries/queries.ts';
import { minutesOf, type Selection } from '../../history/queries/selection.ts';
import { historyFolder } from '../../history/store/files.ts';
import { readHistory } from '../../history/store/store.ts';
import { defaultStateFolder } from '../../probe/state/default-folder.ts';
import { say, warn } from '../messages.ts';
import { RecordWriter } from '../records.ts';
import { connectionTable, groupTable, TEXT_ROWS } from './text.ts';

/** What only the history can be added up by. */
export const HISTORY_GROUPS = ['source', 'minute', 'host'] as const;
const LISTED = [...COLUMN_NAMES, 'source'] as const;
const TIMES = new Set(['start', 'end', 'minute']);

export interface HistoryListing extends Selection {
  readonly by?: readonly GroupColumn[];
  readonly top?: number;
  readonly format: 'text' | 'json' | 'csv';
}

const cellsOf = <Name extends string>(row: Partial<Record<Name, Value>>, names: readonly Name[]): Value[] =>
  names.map((name) => (TIMES.has(name) ? new Date(Number(row[name])).toJSON() : (row[name] ?? null)));

async function printRecords(queries: Queries, format: 'json' | 'csv', listing: HistoryListing): Promise<number> {
  const { by, top } = listing;
  const names = by ? [...by, 'connections', 'packets', 'octets'] : LISTED;
  const writer = new RecordWriter(format, names);
  let count = 0;
  const write = (rows: (Group | KeptConnection)[]): void => {
    count += rows.length;
    for (const row of rows) writer.write(cellsOf<string>({ ...row }, names));
  };
  if (by) await queries.eachGroup({ ...listing, by }, write);
  else await queries.eachConnection({ ...listing, order: top === undefined ? 'start' : 'octets' }, write);
  writer.end();
  return count;
}

async function printText(queries: Queries, { by, top = TEXT_ROWS, ...selection }: HistoryListing): Promise<number> {
  const [total] = (await queries.groups({ ...selection, by: [] })).rows;
  if (total.packets === 0) return 0;
  if (by) {
    const { rows } = await queries.groups({ ...selection, by, top });
    const groups = rows.map((row) => ({ ...row, values: cellsOf(row, by) }));
    process.stdout.write(formatTable(groupTable(by, groups, total)));
  } else {
    const rows = (await queries.connections({ ...selection, top })).map(
      (row) => ({ ...row, start: new Date(row.start).toJSON(), end: new Date(row.end).toJSON() }) as ConnectionRow,
    );
    process.stdout.write(formatTable(connectionTable(rows, total)));
  }
  return total.connections;
}

export async function listHistory(stateDir: string | undefined, listing: HistoryListing): Promise<void> {
  const state = stateDir ?? (await defaultStateFolder());
  const advice = 'The app keeps one while it captures, and so does "remora probe --history".';
  if (!existsSync(state)) throw new UserError(`There is no history in ${state}. ${advice} Or name a capture file.`);
  await readHistory(historyFolder(state), warn, async (queries) => {
    const { format } = listing;
    if ((await (format === 'text' ? printText(queries, listing) : printRecords(queries, format, listing))) > 0) return;
    const { range } = await queries.extent();
    if (!range) return say(`The history in ${state} is empty. ${advice} It is written once a minute.`);
    const [from, to] = [range.from, range.to].map((time) => new Date(time).toJSON().replace('.000', ''));
    const isGap = (await queries.captured({ range: minutesOf(listing) })).length === 0;
    say(`${isGap ? 'Nothing is kept of that time' : 'No connection matches'}. The history runs from ${from} to ${to}.`);
  });
}
