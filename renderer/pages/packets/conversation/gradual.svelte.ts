import { poll, type Polled } from '../../../lib/index.ts';

/** Asks again and again until the answer is whole. Closing the component ends the work, which goes on only while asked. */
export function pollUntilWhole<Value extends { progress: number }>(
  request: (isFirst: boolean) => Promise<Value>,
): Polled<Value> {
  let asked = 0;
  const polled: Polled<Value> = poll(
    async () => {
      const value = await request(asked++ === 0);
      if (value.progress < 1) setTimeout(polled.refresh);
      return value;
    },
    { every: Infinity },
  );
  return polled;
}
