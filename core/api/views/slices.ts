const SLICE_MS = 40;
const ITEMS_PER_LOOK = 256;

// All long work shares one slice at a time, so that six lists hold up frames and SNMP requests no longer than one does.
const waiting: (() => void)[] = [];
let deadline: number | undefined;
let sliceEnd: ReturnType<typeof setTimeout> | undefined;

function endSliceWhenIdle(): void {
  clearTimeout(sliceEnd);
  sliceEnd = setTimeout(() => {
    deadline = undefined;
    const resume = waiting.shift();
    if (!resume) return;
    beginSlice();
    resume();
  });
}

function beginSlice(): void {
  deadline = performance.now() + SLICE_MS;
  endSliceWhenIdle();
}

/** Visits every item, and now and then lets frames and SNMP requests in. */
export async function inSlices<Item>(items: Iterable<Item>, visit: (item: Item) => void): Promise<void> {
  let visited = 0;
  for (const item of items) {
    visit(item);
    if (++visited % ITEMS_PER_LOOK !== 0) continue;
    if (deadline === undefined) beginSlice();
    else if (performance.now() > deadline) {
      endSliceWhenIdle();
      await new Promise<void>((resume) => waiting.push(resume));
    }
  }
}

export async function filterInSlices<Item>(items: Iterable<Item>, keeps: (item: Item) => boolean): Promise<Item[]> {
  const kept: Item[] = [];
  await inSlices(items, (item) => {
    if (keeps(item)) kept.push(item);
  });
  return kept;
}
