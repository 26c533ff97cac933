import type { Row } from './types.ts';

export type Mark = NonNullable<Row['mark']>;

export const MARKS: Readonly<Record<Mark, { readonly label: string; readonly tone: 'danger' | 'warning' }>> = {
  reset: { label: 'Reset', tone: 'danger' },
  missing: { label: 'Previous segment missing', tone: 'danger' },
  retransmitted: { label: 'Retransmission', tone: 'danger' },
  fullWindow: { label: 'Window full', tone: 'warning' },
  outOfOrder: { label: 'Out of order', tone: 'warning' },
  duplicateAck: { label: 'Duplicate ACK', tone: 'warning' },
};
