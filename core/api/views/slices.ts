const SLICE_MS = 15;
const ITEMS_PER_LOOK = 512;

/** Visits every item, and every few milliseconds lets frames and SNMP requests in. */
export async function inSlices<Item>(
  items: readonly Item[],
  visit: (item: Item, position: number) => void,
): Promise<void> {
  let deadline = performance.now() + SLICE_MS;
  for (let position = 0; position < items.length; position++) {
    visit(items[position], position);
    if ((position + 1) % ITEMS_PER_LOOK === 0 && performance.now() > deadline) {
      await new Promise((resolve) => setTimeout(resolve));
      deadline = performance.now() + SLICE_MS;
    }
  }
}
