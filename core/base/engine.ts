import { requireLibrary } from './on-first-use.ts';

/** Once a flag has changed, V8 refuses all ready-made bytecode, Node's own too. By this time, the start has loaded its. */
const STARTED_MS = 600;

/**
 * Left alone, V8 spends its allowance for inlining on a few long functions, and then calls the short ones. These were
 * measured with Node.js 20's V8, so others keep their own. `--max-inlined-bytecode-size` itself must stay as it is: a
 * compilation that sees it shrink aborts the process.
 */
const INLINING = process.versions.v8.startsWith('11.')
  ? ['small=200', 'cumulative=500', 'absolute=2500'].map((limit) => `--max-inlined-bytecode-size-${limit}`)
  : [];

interface Tuning {
  /** By how many percent the heap may grow before it is collected. */
  readonly heapGrowth?: number;
  /** All the code that is needed has been loaded. */
  readonly isStarted?: boolean;
}

/**
 * Sets V8 up for many frames. It would let its heap grow to four times what is in use. In a flood, whose connections
 * outlive the young generation and then die, that would be most of the process.
 */
export function tuneEngine({ heapGrowth = 50, isStarted = false }: Tuning = {}): void {
  const tune = (): void => {
    const { setFlagsFromString } = requireLibrary<typeof import('node:v8')>('node:v8');
    for (const flag of [`--heap-growing-percent=${heapGrowth}`, ...INLINING]) setFlagsFromString(flag);
  };
  const wait = isStarted ? 0 : STARTED_MS - 1000 * process.uptime();
  if (wait > 0) setTimeout(tune, wait).unref();
  else tune();
}
