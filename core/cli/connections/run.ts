import { type Column, COLUMN_NAMES, rowOf, type Value, valuesOf } from '../../analysis/connections/columns.ts';
import type { Condition } from '../../analysis/connections/condition.ts';
import type { Connection, Tally } from '../../analysis/connections/connection.ts';
import { Groups } from '../../analysis/connections/groups.ts';
import { testOf } from '../../analysis/connections/holds.ts';
import { addTo } from '../../analysis/connections/table.ts';
import { Places } from '../../analysis/places/places.ts';
import { UsageError } from '../../base/errors.ts';
import { Leaders } from '../../base/tables/search.ts';
import { formatTable } from '../../base/text/table.ts';
import { formatCount } from '../../base/text/units.ts';
import { parseRange } from '../../base/time/moment.ts';
import { Directory } from '../../decode/directory/directory.ts';
import { connectionCondition } from '../../equation/connections.ts';
import { ConnectionReading } from '../../probe/read-connections.ts';
import { CATALOG } from '../../protocols/index.ts';
import { checkEquation } from '../equation.ts';
import { say, warn } from '../messages.ts';
import { RecordWriter } from '../records.ts';
import { showProgress } from '../report/progress.ts';
import { connectionTable, type GroupRow, groupTable, TEXT_ROWS } from './text.ts';

export interface ConnectionsOptions {
  readonly equation?: string;
  readonly by?: string;
  readonly top?: number;
  readonly from?: string;
  readonly to?: string;
  readonly format: 'text' | 'json' | 'csv';
  readonly stateDir?: string;
  readonly mmdb?: readonly string[];
}

/** Takes each connection as it ends. */
interface Listing {
  add(connection: Connection): void;
  end(total: Tally): void;
}

function columnsOf<Name extends string>(names: string, existing: readonly Name[]): Name[] {
  const columns = names.split(',').map((name) => {
    const column = existing.find((known) => known.toLowerCase() === name.trim().toLowerCase());
    if (column) return column;
    throw new UsageError(`There is no column "${name}". These exist: ${existing.join(', ')}.`);
  });
  return [...new Set(columns)];
}

function eachConnection({ format, top }: ConnectionsOptions, places: Places): Listing {
  const writer = format === 'text' ? undefined : new RecordWriter(format, COLUMN_NAMES);
  const write = (connection: Connection): void => writer?.write(valuesOf(connection, COLUMN_NAMES, places));
  if (writer && top === undefined) return { add: write, end: () => writer.end() };
  const leaders = new Leaders<Connection>(top ?? TEXT_ROWS);
  return {
    add: (connection) => leaders.offer(connection, connection.octets),
    end(total) {
      if (writer) {
        leaders.ranked().forEach(write);
        return writer.end();
      }
      const rows = leaders.ranked().map((connection) => rowOf(connection, places));
      process.stdout.write(formatTable(connectionTable(rows, total)));
    },
  };
}

function inGroups(columns: readonly Column[], { format, top }: ConnectionsOptions, places: Places): Listing {
  const groups = new Groups((connection) => JSON.stringify(valuesOf(connection, columns, places)));
  return {
    add: (connection) => groups.add(connection),
    end(total) {
      const rows: GroupRow[] = groups
        .ranked()
        .slice(0, top ?? (format === 'text' ? TEXT_ROWS : undefined))
        .map(({ key, ...tally }) => ({ values: JSON.parse(key) as Value[], ...tally }));
      const { other } = groups;
      if (other.connections > 0)
        warn(
          `there were too many groups, so ${formatCount(other.connections)} connections of the smallest are under "other"`,
        );
      if (format === 'text') return void process.stdout.write(formatTable(groupTable(columns, rows, total)));
      if (other.connections > 0 && top === undefined) rows.push({ values: columns.map(() => 'other'), ...other });
      const writer = new RecordWriter(format, [...columns, 'connections', 'packets', 'octets']);
      for (const { values, connections, packets, octets } of rows)
        writer.write([...values, connections, packets, octets]);
      writer.end();
    },
  };
}

async function listKept(options: ConnectionsOptions, where: Condition | undefined): Promise<void> {
  const { by, top, format, stateDir, mmdb } = options;
  if (mmdb)
    throw new UsageError(
      '--mmdb is for files. The history has the countries and networks that were known when it was kept.',
    );
  const { HISTORY_GROUPS, listHistory } = await import('./history.ts');
  const columns = by === undefined ? undefined : columnsOf(by, [...COLUMN_NAMES, ...HISTORY_GROUPS]);
  await listHistory(stateDir, { by: columns, top, format, range: parseRange(options), where });
}

export async function listConnections(paths: readonly string[], options: ConnectionsOptions): Promise<void> {
  const { equation } = options;
  const where = equation
    ? checkEquation(equation, new Directory(CATALOG), () => connectionCondition(equation))
    : undefined;
  if (paths.length === 0) return listKept(options, where);
  const places = new Places();
  places.warned.listen(warn);
  places.use(options.mmdb ?? []);
  const { by, format } = options;
  const listing =
    by === undefined ? eachConnection(options, places) : inGroups(columnsOf(by, COLUMN_NAMES), options, places);
  const reading = new ConnectionReading();
  const { table } = reading;
  table.range = parseRange(options);
  table.keepsEnded = false;
  const isWanted = where && testOf(where, places);
  const total: Tally = { connections: 0, packets: 0, octets: 0 };
  table.ended.listen((connection) => {
    if (isWanted?.(connection) === false) return;
    addTo(total, connection);
    listing.add(connection);
  });
  reading.warned.listen(warn);

  // A bar would come between rows that stream to the same terminal.
  const hideProgress = format !== 'text' && process.stdout.isTTY ? undefined : showProgress(reading);
  await reading.read(paths).finally(hideProgress);
  listing.end(total);
  const { packets } = table.notIp;
  if (format === 'text' && packets > 0 && !where)
    say(`frames without IP, which are in no connection: ${formatCount(packets)}`);
}
