import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 8;
/** How long a call from the window may filter or search before it answers with what it has. */
export const PATIENCE_MS = 120;

/**
 * Calls `step` while it says that there is more, pausing every few milliseconds so that capture, SNMP and the window
 * go on. Returns whether it finished within the time.
 */
export async function inSlices(step: () => boolean, limitMs = Infinity): Promise<boolean> {
  const deadline = performance.now() + limitMs;
  do {
    const pause = performance.now() + SLICE_MS;
    do {
      if (!step()) return true;
    } while (performance.now() < pause);
    await setImmediate();
  } while (performance.now() < deadline);
  return false;
}
