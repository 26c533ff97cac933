import { onDestroy } from 'svelte';
import { call, current, formatDuration, poll, type Polled } from '../../lib/index.ts';

/** A file is read again for each preview, which half-typed text must not set off. */
const TYPING_MS = 300;

/** Polls a preview of what has been typed, once the typing rests, for as long as the calling dialog is open. */
export function pollPreview<Asked, Value>(
  typed: () => Asked,
  request: (asked: Asked) => Promise<Value>,
): Polled<Value> {
  const { session } = current;
  let asked = $state.raw(typed());
  $effect(() => {
    const latest = typed();
    const timer = setTimeout(() => (asked = latest), TYPING_MS);
    return () => clearTimeout(timer);
  });
  onDestroy(() => call('alarms.endPreview', { session }).catch(() => undefined));
  return poll(() => request(asked), { every: 500 });
}

export function whyNoValues({ reading, interval }: { reading: boolean; interval: number }): string {
  if (reading) return 'Reading the file…';
  return current.state === 'running'
    ? 'Waiting for the first values…'
    : `This traffic lasts less than ${formatDuration(interval)}.`;
}
