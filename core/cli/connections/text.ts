import type { ConnectionRow, Value } from '../../analysis/connections/columns.ts';
import type { Tally } from '../../analysis/connections/connection.ts';
import { withPort } from '../../base/text/ends.ts';
import type { TextTable } from '../../base/text/table.ts';
import { formatBytes, formatCount, formatDuration, plural } from '../../base/text/units.ts';

export interface GroupRow extends Tally {
  readonly values: readonly Value[];
}

export const TEXT_ROWS = 20;

const totalText = ({ connections, octets }: Tally): string =>
  `${plural(connections, 'connection')}, ${formatBytes(octets)}`;

/** The columns that fit a terminal, without those that no row fills. */
export function connectionTable(rows: readonly ConnectionRow[], total: Tally): TextTable {
  const columns = Object.entries<(row: ConnectionRow) => string | null>({
    'Start (UTC)': ({ start }) => start?.slice(0, -5).replace('T', ' ') ?? null,
    Lasted: ({ start, end }) => (start && end ? formatDuration((Date.parse(end) - Date.parse(start)) / 1000) : null),
    Client: ({ client, clientPort }) => withPort(client, clientPort),
    Server: ({ server, serverPort }) => withPort(server, serverPort),
    Application: ({ application, guessed }) => (guessed ? `${application}?` : application),
    Sent: ({ clientOctets }) => formatBytes(clientOctets),
    Received: ({ serverOctets }) => formatBytes(serverOctets),
    Tunnel: ({ tunnel }) => tunnel,
    Country: ({ country }) => country,
    Program: ({ program }) => program,
    Site: ({ site }) => site,
  }).filter(([, cell]) => rows.some((row) => cell(row) !== null));
  return {
    title: rows.length < total.connections ? `The busiest ${rows.length} of ${totalText(total)}` : totalText(total),
    head: columns.map(([title]) => title),
    rows: rows.map((row) => columns.map(([, cell]) => cell(row) ?? '-')),
  };
}

/** What the rows leave of the total is shown as `other`. */
export function groupTable(columns: readonly string[], groups: readonly GroupRow[], total: Tally): TextTable {
  const rest = (part: keyof Tally): number => groups.reduce((left, group) => left - group[part], total[part]);
  const other = { connections: rest('connections'), packets: rest('packets'), octets: rest('octets') };
  const rowOf = (labels: string[], { connections, packets, octets }: Tally): string[] => [
    ...labels,
    formatCount(connections),
    formatCount(packets),
    formatBytes(octets),
    `${((100 * octets) / total.octets).toFixed(1)}%`,
  ];
  const rows = groups.map((group) =>
    rowOf(
      group.values.map((value) => String(value ?? '-')),
      group,
    ),
  );
  if (other.connections > 0)
    rows.push(
      rowOf(
        columns.map((_, i) => (i === 0 ? '(other)' : '')),
        other,
      ),
    );
  const titles = columns.map((name) => name[0].toUpperCase() + name.slice(1));
  return { title: totalText(total), head: [...titles, 'Connections', 'Frames', 'Octets', 'Share'], rows };
}
