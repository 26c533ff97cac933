// Builds dist/. `node build/bundle.js core` leaves the pages as they are; `node build/bundle.js pages` builds only them.
import { chmodSync, cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Libraries are bundled, since one file loads faster than hundreds. These are native code, a runtime or bulk data. */
const external = ['electron', 'koffi', 'cap', 'oui-data', 'bufferutil', 'utf-8-validate'];

/** Bundled CommonJS libraries call `require` for Node's own modules. */
const requireShim =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);";

/**
 * zod's `z` brings its messages in fifty languages, which would have to be parsed at every start.
 * @type {import('esbuild').Plugin}
 */
const englishOnly = {
  name: 'english-only',
  setup({ onLoad }) {
    onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    }));
  },
};

/** @type {import('esbuild').BuildOptions} */
const forNode = {
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  external,
  plugins: [englishOnly],
  logLevel: 'warning',
};

async function buildCore() {
  rmSync(join(root, 'dist/chunks'), { recursive: true, force: true });
  await Promise.all([
    build({
      ...forNode,
      entryPoints: {
        remora: 'core/cli/main.ts',
        'probe-worker': 'electron/probe-worker.ts',
        'electron/main': 'electron/main.ts',
      },
      splitting: true,
      chunkNames: 'chunks/[name]-[hash]',
      banner: { js: `#!/usr/bin/env node\n${requireShim}` },
    }),
    // The privileged process is one file, so that all of it can be read at once.
    build({
      ...forNode,
      entryPoints: { 'capture-helper': 'core/capture/helper/main.ts' },
      banner: { js: requireShim },
    }),
    // A sandboxed preload has to be CommonJS.
    build({
      ...forNode,
      entryPoints: { 'electron/preload': 'electron/preload.ts' },
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
    }),
  ]);
  chmodSync(join(root, 'dist/remora.js'), 0o755);
  cpSync(join(root, 'build/icons'), join(root, 'dist/electron'), {
    recursive: true,
    filter: (path) => /(?:icons|\.png)$/.test(path),
  });
}

async function buildPages() {
  const vite = await import('vite');
  await vite.build({ configFile: join(root, 'build/vite.config.ts') });
}

const part = process.argv[2];
if (part !== undefined && part !== 'core' && part !== 'pages') {
  console.error('usage: node build/bundle.js [core|pages]');
  process.exit(2);
}
await Promise.all([part === 'pages' || buildCore(), part === 'core' || buildPages()]);
