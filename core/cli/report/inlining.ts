import { setFlagsFromString } from 'node:v8';

/**
 * V8 stops inlining part-way down the per-frame path, which costs a long file a few percent. Other versions have other
 * compilers, and are left as they are.
 */
export function widenInlining(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--max-inlined-bytecode-size-small=100');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=2000');
}
