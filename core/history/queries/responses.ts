import type { ColumnOf, Row, Value } from '../tables.ts';

/** `mean` and `max` are in the unit of the measure, and null without a success. */
export interface ResponseFigures {
  readonly transactions: number;
  readonly failures: number;
  /** From 0 to 1. */
  readonly availability: number;
  readonly mean: number | null;
  readonly max: number | null;
  readonly retransmissions: number;
  /** The server's part of the time, from 0 to 1. Null where no round trip is known. */
  readonly serverShare: number | null;
  readonly clientShare: number;
}

export type ResponseGroup = ResponseFigures & Readonly<Partial<Record<ColumnOf<'responses'>, Value>>>;

const SUCCESSES = 'sum(transactions) FILTER (failure IS NULL)';

export const FIGURES_SQL = `coalesce(sum(transactions), 0) AS transactions,
  coalesce(sum(transactions) FILTER (failure IS NOT NULL), 0) AS failures,
  coalesce(coalesce(${SUCCESSES}, 0) / sum(transactions), 1) AS availability,
  sum("sum") / ${SUCCESSES} AS mean, max("max") AS "max", coalesce(sum(retransmissions), 0) AS retransmissions,
  sum(serverMs) / nullif(sum(splitMs), 0) AS serverShare,
  coalesce(sum(clientMs) / nullif(sum(splitMs), 0), 0) AS clientShare`;

/** The same, of rows in memory. */
export function figuresOf(rows: readonly Row<'responses'>[]): ResponseFigures {
  const total = (
    column: 'transactions' | 'retransmissions' | 'sum' | `${'split' | 'server' | 'client'}Ms`,
    of = rows,
  ): number => of.reduce((sum, row) => sum + (row[column] ?? 0), 0);
  const succeeded = rows.filter(({ failure }) => failure === null);
  const [transactions, successes, split] = [total('transactions'), total('transactions', succeeded), total('splitMs')];
  return {
    transactions,
    failures: transactions - successes,
    availability: transactions === 0 ? 1 : successes / transactions,
    mean: successes === 0 ? null : total('sum') / successes,
    max: successes === 0 ? null : succeeded.reduce((most, { max }) => Math.max(most, max ?? 0), 0),
    retransmissions: total('retransmissions'),
    serverShare: split === 0 ? null : total('serverMs') / split,
    clientShare: total('clientMs') / (split || 1),
  };
}
