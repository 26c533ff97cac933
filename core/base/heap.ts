import { requireLibrary } from './on-first-use.ts';

/** Once a flag has changed, V8 refuses all ready-made bytecode, Node's own too. By this time, the start has loaded its. */
const STARTED_MS = 600;

/**
 * V8 lets its heap grow to four times what is in use before it collects. In a flood, whose connections outlive the young
 * generation and then die, that would be most of the process.
 */
export function boundHeapGrowth(percent = 50): void {
  const bound = (): void =>
    requireLibrary<typeof import('node:v8')>('node:v8').setFlagsFromString(`--heap-growing-percent=${percent}`);
  const wait = STARTED_MS - 1000 * process.uptime();
  if (wait > 0) setTimeout(bound, wait).unref();
  else bound();
}
