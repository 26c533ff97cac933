// Lets Node run the project's TypeScript as it is: node --import ./build/typescript.js FILE.ts
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { transformSync } from 'esbuild';

/** @type {import('node:module').LoadHook} */
export function load(url, context, nextLoad) {
  if (!url.endsWith('.ts')) return nextLoad(url, context);
  const { code } = transformSync(readFileSync(new URL(url), 'utf8'), {
    loader: 'ts',
    format: 'esm',
    target: 'node20.19',
    sourcefile: url,
    sourcemap: 'inline',
  });
  return { format: 'module', source: code, shortCircuit: true };
}

// `register` loads this file a second time, in the thread that runs the hook.
if (isMainThread) {
  process.setSourceMapsEnabled(true);
  // Node 20 has only `register`, and Node 26 warns of it at every start.
  if ('registerHooks' in Module && typeof Module.registerHooks === 'function') Module.registerHooks({ load });
  else Module.register(import.meta.url);
}
