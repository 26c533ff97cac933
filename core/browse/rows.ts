import type { Describer, PacketRow } from './describe.ts';
import type { View } from './view.ts';

export interface RowPage {
  /** The view's positions run from `start` up to `end`, and the first of `rows` is at `from`. */
  readonly start: number;
  readonly end: number;
  readonly from: number;
  readonly rows: readonly PacketRow[];
  /** Frames before filtering. */
  readonly total: number;
  readonly progress: number;
  readonly warning?: string;
}

export async function rowPage(
  view: View,
  describer: Describer,
  wanted: number | 'end',
  count: number,
): Promise<RowPage> {
  const { store } = view;
  await view.grow();
  const { start, end } = view;
  const from = Math.max(start, Math.min(wanted === 'end' ? end : wanted, end - count));
  const to = Math.min(from + count, end);
  const rows: PacketRow[] = [];
  for (let at = from; at < to;) at = view.scan(at, to, (packet, number) => rows.push(describer.row(packet, number)));
  const total = store.last + 1 - store.first;
  return { start, end, from, rows, total, progress: view.progress, warning: store.warning };
}
