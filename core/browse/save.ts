import { writeCapture, type WriteOptions } from '../capture/write-capture.ts';
import type { View } from './view.ts';

/** Positions in a view, both ends included. */
export type Range = readonly [first: number, last: number];

interface Saved {
  readonly frames: number;
  /** Frames that a wrapping buffer overwrote before they could be written. */
  readonly missed: number;
  /** The number of the last frame written. */
  readonly newest: number;
}

interface SaveOptions extends Pick<WriteOptions, 'format' | 'inputs'> {
  /** Without it, the whole view. */
  readonly selection?: readonly Range[];
}

function commentFor({ store, equation }: View, isSelection: boolean): string | undefined {
  const lines = [
    store.provenance.equation && `Capture equation: ${store.provenance.equation}`,
    equation && `Display filter: ${equation}`,
    isSelection && 'Selected frames only',
  ];
  return lines.filter(Boolean).join('\n') || undefined;
}

export async function saveView(view: View, path: string, { selection, ...options }: SaveOptions = {}): Promise<Saved> {
  const { store } = view;
  await store.indexed();
  const { interfaces } = store.provenance;
  const comment = commentFor(view, selection !== undefined);
  let [wanted, newest] = [0, 0];
  const { frames } = await writeCapture(path, { ...options, interfaces, comment }, async (writer) => {
    await view.catchUp();
    let next = 0;
    for (const [first, last] of selection?.toSorted((a, b) => a[0] - b[0]) ?? [[view.start, view.end]]) {
      const from = Math.max(first, next);
      next = Math.max(from, Math.min(last + 1, view.end));
      wanted += next - from;
      await view.each(from, next, (packet, number) => {
        writer.add(packet);
        newest = number;
      });
    }
    writer.addDrops(store.provenance.drops);
  });
  return { frames, missed: wanted - frames, newest };
}
