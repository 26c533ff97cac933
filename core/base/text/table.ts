import { printable } from './printable.ts';

export interface TextTable {
  readonly title: string;
  readonly head?: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

const isFigure = (cell: string): boolean =>
  /^-?[\d,]+(\.\d+)?( ?[%a-zA-Zµ/]+)?$/.test(cell) || cell === '' || cell === '-';

/** Columns in line for a terminal, with figures to the right. */
export function formatTable({ title, head, rows }: TextTable): string {
  const lines = (head ? [head, ...rows] : rows).map((row) => row.map(printable));
  const columns = (lines[0] ?? []).map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, line[column].length), 0),
    toRight: head !== undefined && rows.every((row) => isFigure(row[column])),
  }));
  const pad = (cell: string, column: number): string =>
    columns[column].toRight ? cell.padStart(columns[column].width) : cell.padEnd(columns[column].width);
  const body = rows.length === 0 ? ['  (none)'] : lines.map((line) => `  ${line.map(pad).join('  ')}`.trimEnd());
  return `${printable(title)}\n${body.join('\n')}\n`;
}
