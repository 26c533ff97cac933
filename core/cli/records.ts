import { writeSync } from 'node:fs';
import { codeOf } from '../base/errors.ts';
import { toCsv } from '../base/text/csv.ts';
import { printable } from '../base/text/printable.ts';

type Cell = string | number | boolean | null;

const STDOUT = 1;
const ROWS_A_WRITE = 256;
const PAUSE_MS = 2;
const pause = new Int32Array(new SharedArrayBuffer(4));

/** Waits for a slow reader, where `process.stdout` would pile the text up in memory. */
function writeOut(text: string): void {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(STDOUT, bytes, at);
    } catch (error) {
      // A reader such as `head` that has seen enough is no failure.
      if (codeOf(error) === 'EPIPE' || codeOf(error) === 'EOF') process.exit(0);
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(pause, 0, 0, PAUSE_MS);
    }
  }
}

/** JSON leaves the C1 controls and the marks that reorder text as they are, and a terminal would obey them. */
export const terminalSafe = (json: string): string =>
  json.replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const csvCell = (cell: Cell): string | number | null =>
  typeof cell === 'string' || typeof cell === 'boolean' ? printable(String(cell)) : cell;

/** Prints rows as they come, as one JSON array or as CSV. */
export class RecordWriter {
  private rows: (readonly Cell[])[] = [];
  private hasWritten = false;
  private readonly keys: readonly string[];

  constructor(
    private readonly format: 'json' | 'csv',
    private readonly columns: readonly string[],
  ) {
    this.keys = columns.map((column) => `${JSON.stringify(column)}:`);
  }

  write(row: readonly Cell[]): void {
    if (this.rows.length === ROWS_A_WRITE) this.flush();
    this.rows.push(row);
  }

  end(): void {
    this.flush();
    if (this.format === 'json') writeOut('\n]\n');
  }

  private flush(): void {
    const { rows, keys, hasWritten } = this;
    this.rows = [];
    this.hasWritten = true;
    if (this.format === 'csv')
      return writeOut(toCsv([...(hasWritten ? [] : [this.columns]), ...rows.map((row) => row.map(csvCell))]));
    const objects = rows.map((row) => `\n{${row.map((cell, i) => keys[i] + JSON.stringify(cell)).join()}}`);
    writeOut((hasWritten ? ',' : '[') + terminalSafe(objects.join()));
  }
}
