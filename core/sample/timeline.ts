import type { TimedFrame } from './wire/pcap.ts';

/** Frames in the order of their times. */
export type Scene<Result = void> = Generator<TimedFrame, Result>;

/** A scene, made only when its time comes. */
export interface Cue {
  time: number;
  play(time: number): Scene;
  /** When to play it again, if at all. */
  next?(time: number): number;
}

type Pending = { time: number; cue: Cue } | { time: number; frame: TimedFrame; scene: Scene };

/** Interleaves the scenes' frames by time, up to `end`. Only the scenes under way are in memory. */
export function* perform(cues: Cue[], end = Infinity): Generator<TimedFrame> {
  const queue = new EarliestFirst<Pending>();
  const advance = (scene: Scene): void => {
    const step = scene.next();
    if (!step.done) queue.push({ time: step.value.time, frame: step.value, scene });
  };
  for (const cue of cues) queue.push({ time: cue.time, cue });
  for (let due = queue.pop(); due && due.time < end; due = queue.pop()) {
    if ('cue' in due) {
      advance(due.cue.play(due.time));
      if (due.cue.next) queue.push({ time: due.cue.next(due.time), cue: due.cue });
    } else {
      yield due.frame;
      advance(due.scene);
    }
  }
}

/** A binary heap. */
class EarliestFirst<T extends { time: number }> {
  private readonly items: T[] = [];

  push(item: T): void {
    const { items } = this;
    let at = items.length;
    for (let parent; at > 0 && items[(parent = (at - 1) >> 1)].time > item.time; at = parent) items[at] = items[parent];
    items[at] = item;
  }

  pop(): T | undefined {
    const { items } = this;
    const [first, last] = [items[0], items.pop()];
    if (!last || items.length === 0) return last;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && items[child + 1].time < items[child].time) child++;
      if (items[child].time >= last.time) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = last;
    return first;
  }
}
