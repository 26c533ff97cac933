import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Queries } from '../../core/history/queries/queries.ts';
import { tableFolder } from '../../core/history/store/files.ts';
import { HistoryStore } from '../../core/history/store/store.ts';
import type { Batch, Row, TableName } from '../../core/history/tables.ts';
import { MINUTE } from '../../core/history/time.ts';
import { scratchFolder } from './tools.ts';

export const NOON = Date.UTC(2024, 2, 10, 12);

/** A connection that lasts one minute, of 1,000 octets. */
export const slice = (minute: number, changes: Partial<Row<'connections'>> = {}): Partial<Row<'connections'>> => ({
  minute,
  source: 'eth0',
  start: minute + 1,
  end: minute + 2,
  transport: 'tcp',
  client: '192.0.2.10',
  clientPort: 50000,
  server: '198.51.100.20',
  serverPort: 443,
  clientPackets: 1,
  clientOctets: 100,
  serverPackets: 2,
  serverOctets: 900,
  retransmissions: 0,
  ...changes,
});

/** A whole minute of capture with one such connection. */
export const minuteOf = (minute: number): Batch => ({
  connections: [slice(minute)],
  traffic: [{ time: minute, source: 'eth0', packets: 3, inOctets: 900, outOctets: 100 }],
  captured: [{ start: minute, end: minute + MINUTE, source: 'eth0' }],
});

export const totalsOf = async (queries: Queries) => (await queries.groups({ by: [] })).rows[0];

export const fileNames = (folder: string, table: TableName = 'connections'): string[] =>
  readdirSync(tableFolder(folder, table)).sort();

/** The default folder has a name that DuckDB would take for a pattern and for a partition. */
export async function openStore(folder = join(scratchFolder(), "it's [a]*", 'site=x')) {
  const warnings: string[] = [];
  const store = await HistoryStore.open(folder, (text) => warnings.push(text));
  onTestFinished(() => store.close());
  async function keep(...minutes: number[]) {
    for (const minute of minutes) await store.add(minuteOf(minute));
    await store.write();
  }
  return { store, folder, warnings, keep, octets: async () => (await store.ask(totalsOf)).octets };
}
