const SLICE_MS = 15;
const ITEMS_PER_LOOK = 256;

/** Visits every item, and every few milliseconds lets frames and SNMP requests in. */
export async function inSlices<Item>(items: Iterable<Item>, visit: (item: Item) => void): Promise<void> {
  let deadline = performance.now() + SLICE_MS;
  let visited = 0;
  for (const item of items) {
    visit(item);
    if (++visited % ITEMS_PER_LOOK === 0 && performance.now() > deadline) {
      await new Promise((resolve) => setTimeout(resolve));
      deadline = performance.now() + SLICE_MS;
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
