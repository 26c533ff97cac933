import { mustGiveWay } from './precedence.ts';

const SLICE_MS = 40;
const ITEMS_PER_LOOK = 256;

// All long work shares one slice at a time, so that six lists hold up frames and SNMP requests no longer than one does.
const waiting: (() => void)[] = [];
let deadline: number | undefined;
let sliceEnd: ReturnType<typeof setTimeout> | undefined;

function endSliceWhenIdle(since = performance.now()): void {
  clearTimeout(sliceEnd);
  sliceEnd = setTimeout(() => {
    if (waiting.length > 0 && mustGiveWay(since)) return endSliceWhenIdle(since);
    deadline = undefined;
    const resume = waiting.shift();
    if (!resume) return;
    beginSlice();
    resume();
  });
}

function beginSlice(start = performance.now()): number {
  endSliceWhenIdle();
  return (deadline = start + SLICE_MS);
}

/** Does a little of the work, and tells whether there may be more. */
type Step = () => boolean;

/** An iterator would take longer than most visits do. */
function arraySteps<Item>(items: readonly Item[], visit: (item: Item) => void): Step {
  let next = 0;
  return () => {
    const end = Math.min(items.length, next + ITEMS_PER_LOOK);
    for (let at = next; at < end; at++) visit(items[at]);
    return (next = end) < items.length;
  };
}

function iteratorSteps<Item>(items: Iterable<Item>, visit: (item: Item) => void): Step {
  const iterator = items[Symbol.iterator]();
  return () => {
    for (let visited = 0; visited < ITEMS_PER_LOOK; visited++) {
      const next = iterator.next();
      if (next.done) return false;
      visit(next.value);
    }
    return true;
  };
}

/** Repeats a step, and now and then lets frames and SNMP requests in. Returns whether it finished within the time. */
export async function repeatInSlices(step: Step, limitMs = Infinity): Promise<boolean> {
  const start = performance.now();
  while (step()) {
    const now = performance.now();
    if (now > (deadline ?? beginSlice(start))) {
      endSliceWhenIdle();
      await new Promise<void>((resume) => waiting.push(resume));
    }
    if (now > start + limitMs) return false;
  }
  return true;
}

export async function inSlices<Item>(items: Iterable<Item>, visit: (item: Item) => void): Promise<void> {
  await repeatInSlices(Array.isArray(items) ? arraySteps<Item>(items, visit) : iteratorSteps(items, visit));
}

export async function filterInSlices<Item>(items: Iterable<Item>, keeps: (item: Item) => boolean): Promise<Item[]> {
  const kept: Item[] = [];
  await inSlices(items, (item) => {
    if (keeps(item)) kept.push(item);
  });
  return kept;
}
