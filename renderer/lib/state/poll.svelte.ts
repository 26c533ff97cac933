import { messageOf } from '../../../core/base/errors.ts';
import { current } from './current.svelte.ts';
import { visibility } from './visibility.svelte.ts';

export interface Polled<Value> {
  /** The latest answer. It keeps its identity while answers are equal, so that nothing is drawn again. */
  readonly value: Value | undefined;
  readonly error: string | undefined;
  refresh(): void;
}

interface PollOptions {
  /** Milliseconds from an answer to the next request. `Infinity` asks only when the inputs change. */
  readonly every?: number;
}

const REST_FACTOR = 10;
const LONGEST_REST_MS = 5000;

/** A slow answer is asked for less often, so that the pages take a small share of the probe's time. */
const restAfter = (took: number, every: number): number =>
  Math.max(every, Math.min(LONGEST_REST_MS, REST_FACTOR * took));

/**
 * Asks now, whenever state that `request` reads changes, and about once a second, but never while the window is
 * hidden. Only one request is under way at a time. Call it while a component starts; it ends with the component.
 */
export function poll<Value>(request: () => Promise<Value>, { every = 1000 }: PollOptions = {}): Polled<Value> {
  let value = $state.raw<Value>();
  let error = $state<string>();
  let round = $state(0);
  let serialized: string | undefined;
  let waiting = false;
  let outdated = false;
  let ended = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const refresh = (): void => void round++;

  async function ask(): Promise<void> {
    const asked = performance.now();
    waiting = true;
    try {
      const answer = await request();
      const text = JSON.stringify(answer);
      if (text !== serialized) [value, serialized] = [answer, text];
      error = undefined;
    } catch (failure) {
      if (!outdated) error = messageOf(failure);
    }
    waiting = false;
    if (ended) return;
    if (outdated) refresh();
    else if (every !== Infinity) timer = setTimeout(refresh, restAfter(performance.now() - asked, every));
  }

  $effect(() => {
    void round;
    // The last figures of a file that has just been read must not wait for their turn.
    if (every !== Infinity) void current.state;
    if (visibility.hidden) return;
    outdated = waiting;
    if (!waiting) void ask();
    return () => clearTimeout(timer);
  });
  $effect(() => () => void (ended = true));

  return {
    get value() {
      return value;
    },
    get error() {
      return error;
    },
    refresh,
  };
}
