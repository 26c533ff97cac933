import type { Describer, PacketRow } from './describe.ts';
import { repeatInSlices } from '../base/time/slices.ts';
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
  await view.grow();
  const { store, start, end, progress } = view;
  const total = store.last + 1 - store.first;
  let from = Math.max(start, Math.min(wanted === 'end' ? end : wanted, end - count));
  const to = Math.min(from + count, end);
  let rows: PacketRow[] = [];
  await repeatInSlices(() => {
    // A buffer can wrap past the next row during a pause, and the rows must have no gap.
    if (view.start > from + rows.length) [from, rows] = [view.start, []];
    return view.scan(from + rows.length, to, (packet, number) => rows.push(describer.row(packet, number))) < to;
  });
  return { start, end, from, rows, total, progress, warning: store.warning };
}
