import { setImmediate } from 'node:timers/promises';
import { OutputFile } from '../../capture/output-file.ts';
import { UserError } from '../../base/errors.ts';
import { toCsv } from '../../base/text/csv.ts';
import { fieldOf } from './select.ts';
import { inSlices } from '../../base/time/slices.ts';

const ROWS_PER_WRITE = 2000;

function* batches<Row>(rows: readonly Row[]): Generator<Row[]> {
  for (let start = 0; start < rows.length; start += ROWS_PER_WRITE) yield rows.slice(start, start + ROWS_PER_WRITE);
}

function* asCsv(rows: readonly object[], fields: readonly string[]): Generator<string> {
  yield toCsv([fields]);
  for (const batch of batches(rows)) yield toCsv(batch.map((row) => fields.map((field) => fieldOf(row, field))));
}

function* asJson(rows: readonly object[]): Generator<string> {
  let separator = '\n';
  yield '[';
  for (const batch of batches(rows)) {
    yield separator + batch.map((row) => JSON.stringify(row)).join(',\n');
    separator = ',\n';
  }
  yield '\n]\n';
}

/** Writes JSON if the path ends in `.json`, and otherwise CSV. A failure leaves any older file as it was. */
export async function exportRows<Item>(
  path: string,
  items: readonly Item[],
  rowOf: (item: Item) => object,
): Promise<void> {
  const rows: object[] = [];
  const fields = new Set<string>();
  await inSlices(items, (item) => {
    const row = rowOf(item);
    rows.push(row);
    for (const field in row) fields.add(field);
  });
  const file = new OutputFile(path);
  try {
    await file.open([]);
    for (const text of /\.json$/i.test(path) ? asJson(rows) : asCsv(rows, [...fields])) {
      file.write(Buffer.from(text));
      await setImmediate();
    }
    await file.commit();
  } finally {
    await file.close();
  }
}

const unfinished = new Map<string, object[]>();

/** Gathers the rows for a path, and writes them with the last part. */
export async function exportPart(
  path: string,
  part: { rows: readonly object[]; offset: number; isLast: boolean },
): Promise<void> {
  const rows = (part.offset > 0 && unfinished.get(path)) || [];
  unfinished.delete(path);
  if (rows.length !== part.offset) throw new UserError('A part of the export went missing. Export it again.');
  for (const row of part.rows) rows.push(row);
  if (part.isLast) await exportRows(path, rows, (row) => row);
  else unfinished.set(path, rows);
}
