import type { Places } from '../../analysis/places/places.ts';
import { rowOfSlice } from '../../history/feed/slices.ts';
import type { Batch, Row, TableName } from '../../history/tables.ts';
import type { Cut } from './feed.ts';

/** Making this many rows takes a few milliseconds, which is all that frames should wait. */
const ROWS_AT_ONCE = 250;

/** Turns a cut into rows and sends them, a few at a time. */
export async function deliver(
  cut: Partial<Cut>,
  nameOf: (ifIndex: number) => string,
  places: () => Places,
  send: (batch: Batch) => Promise<unknown>,
): Promise<void> {
  async function sendAll<Name extends TableName>(table: Name, rows: Iterable<Partial<Row<Name>>> = []): Promise<void> {
    let batch: Partial<Row<Name>>[] = [];
    for (const row of rows) {
      if (batch.push(row) < ROWS_AT_ONCE) continue;
      await send({ [table]: batch });
      batch = [];
    }
    if (batch.length > 0) await send({ [table]: batch });
  }
  function* sliceRows(): Generator<Partial<Row<'connections'>>> {
    for (const slice of cut.slices ?? []) yield rowOfSlice(slice, nameOf(slice.connection.source), places());
    yield* cut.sums ?? [];
  }
  await sendAll('connections', sliceRows());
  for (const rows of cut.responses ?? []) await sendAll('responses', rows);
  await sendAll('traffic', cut.traffic);
  await sendAll('symptoms', cut.symptoms);
  await sendAll('events', cut.events);
  await sendAll('captured', cut.captured);
}
