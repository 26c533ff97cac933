import { stringify } from 'csv-stringify/sync';

/** CSV in which text that a spreadsheet would run as a formula starts with an apostrophe. Numbers stay numbers. */
export function toCsv(rows: readonly (readonly (string | number | null | undefined)[])[]): string {
  return stringify(rows.map((row) => row.map((cell) => (isFormula(cell) ? `'${cell}` : cell))));
}

const isFormula = (cell: unknown): boolean => typeof cell === 'string' && /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(cell);
