import { repeatInSlices } from '../base/time/slices.ts';
import type { Analysis } from './analysis.ts';
import type { Describer, PacketRow } from './describer.ts';
import { readFrame } from './frame-store.ts';
import { type Instant, instantOf } from './instant.ts';
import type { MarkedPlace } from './marks.ts';
import { PATIENCE_MS, type View } from './view.ts';

interface RowRequest {
  readonly from: number | 'end';
  readonly count: number;
  /** Names of fields. */
  readonly columns: readonly string[];
  /** Leaves the filter where it is. */
  readonly isStopped: boolean;
}

interface RowPage {
  /** The view's positions run from `start` up to `end`, and the first of `rows` is at `from`. */
  readonly start: number;
  readonly end: number;
  readonly from: number;
  readonly rows: readonly PacketRow[];
  /** Frames before filtering. */
  readonly total: number;
  /** Of the filter and of the analysis, from 0 to 1. */
  readonly progress: number;
  readonly analyzed: number;
  /** The times of the capture's first frame, and of the row before the first. */
  readonly startTime?: Instant;
  readonly timeBefore?: Instant;
  readonly marked: readonly MarkedPlace[];
  readonly warning?: string;
}

function rangeOf({ start, end }: View, { from: wanted, count }: RowRequest): [from: number, to: number] {
  const from = Math.max(start, Math.min(wanted === 'end' ? end : wanted, end - count));
  return [from, Math.min(from + count, end)];
}

/** A filter that is under way comes first: until it is done, the analysis only makes for the rows in sight. */
async function work(view: View, analysis: Analysis, request: RowRequest): Promise<void> {
  if (!request.isStopped) await view.grow();
  if (view.progress === 1) return analysis.catchUp(PATIENCE_MS);
  const [from, to] = rangeOf(view, request);
  if (to > from) await analysis.catchUp(PATIENCE_MS / 8, view.numberAt(to - 1));
}

export async function rowPage(
  view: View,
  analysis: Analysis,
  describer: Describer,
  request: RowRequest,
): Promise<RowPage> {
  await work(view, analysis, request);
  const { store, start, end, progress } = view;
  const total = store.last + 1 - store.first;
  const [analyzed, marked] = [analysis.progress, analysis.marks.along(view)];
  const [first, to] = rangeOf(view, request);
  let from = first;
  let rows: PacketRow[] = [];
  await repeatInSlices(() => {
    // A buffer can wrap past the next row during a pause, and the rows must have no gap.
    if (view.start > from + rows.length) [from, rows] = [view.start, []];
    const next = from + rows.length;
    return view.scan(next, to, (packet, number) => rows.push(describer.row(packet, number, request.columns))) < to;
  });
  const timeBefore = from > view.start ? readFrame(store, view.numberAt(from - 1), instantOf) : undefined;
  const warning = store.warning ?? analysis.warning;
  return { start, end, from, rows, total, progress, analyzed, startTime: analysis.start, timeBefore, marked, warning };
}
