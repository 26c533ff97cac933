// Builds dist/. `node build/bundle.js core` leaves the pages as they are; `node build/bundle.js pages` builds only them.
import { chmodSync, cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { build } from 'rolldown';
import './typescript.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Libraries are bundled, since one file loads faster than hundreds. These are native code, a runtime or bulk data. */
const external = [
  'electron',
  '@duckdb/node-api',
  'koffi',
  'lz4-napi',
  'cap',
  'oui-data',
  'bufferutil',
  'utf-8-validate',
];

/**
 * zod's `z` brings its messages in fifty languages, which would have to be parsed at every start.
 * @type {import('rolldown').Plugin}
 */
const englishOnly = {
  name: 'english-only',
  load: {
    filter: { id: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ },
    handler: () => "export { default as en } from './en.js';",
  },
};

/**
 * @param {Record<string, string>} input
 * @param {import('rolldown').OutputOptions} output
 * @param {import('rolldown').Plugin[]} plugins
 */
const bundle = (input, output, plugins = []) =>
  build({
    cwd: root,
    input,
    platform: 'node',
    external,
    plugins: [englishOnly, ...plugins],
    transform: { target: 'node20' },
    optimization: { inlineConst: { mode: 'all' } },
    output: { dir: join(root, 'dist'), ...output },
  });

/**
 * What runs a probe is CommonJS behind a small module. V8 folds a CommonJS file's constants into the code that it
 * optimises, but looks up a module's exports at every use, which made a frame take a sixth more instructions.
 * @param {Record<string, string>} input
 */
async function bundleProbe(input) {
  const { specializePlugin } = await import('./specialize/index.ts');
  await bundle(
    input,
    {
      format: 'cjs',
      strict: true,
      entryFileNames: 'chunks/[name].cjs',
      chunkFileNames: 'chunks/[name]-[hash].cjs',
      dynamicImportInCjs: false,
    },
    [await specializePlugin()],
  );
  const loader = join(root, 'dist/chunk-loader.cjs');
  await bundle({ 'chunk-loader': './core/base/chunk-loader.ts' }, { format: 'cjs', entryFileNames: '[name].cjs' });
  writeBytecode(createRequire(import.meta.url)(loader));
  for (const name of Object.keys(input)) {
    // An import would first scan the file for its exports.
    const lines = [
      '#!/usr/bin/env node',
      "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);",
      `require('./chunk-loader.cjs').runChunk(require.resolve('./chunks/${name}.cjs'));`,
    ];
    writeFileSync(join(root, `dist/${name}.js`), `${lines.join('\n')}\n`);
  }
}

/** @param {typeof import('../core/base/chunk-loader.ts')} loader */
function writeBytecode({ bytecodeFileOf, compileChunk }) {
  for (const name of readdirSync(join(root, 'dist/chunks'))) {
    const file = join(root, 'dist/chunks', name);
    // Every function, and not only the outermost. The bytecode notes the flags, so they are put back first.
    setFlagsFromString('--no-lazy');
    const script = compileChunk(file);
    setFlagsFromString('--lazy');
    mkdirSync(dirname(bytecodeFileOf(file)), { recursive: true });
    writeFileSync(bytecodeFileOf(file), script.createCachedData());
  }
}

async function buildCore() {
  rmSync(join(root, 'dist/chunks'), { recursive: true, force: true });
  await Promise.all([
    bundleProbe({
      remora: './core/cli/main.ts',
      'probe-worker': './electron/probe-worker.ts',
      'counting-worker': './core/cli/report/counting-worker.ts',
    }),
    bundle({ 'electron/main': './electron/main.ts' }, { codeSplitting: false }),
    // The privileged process is one file, so that all of it can be read at once.
    bundle({ 'capture-helper': './core/capture/helper/main.ts' }, { codeSplitting: false }),
    bundle({ 'history-process': './core/history/process/main.ts' }, { codeSplitting: false }),
    // A sandboxed preload has to be CommonJS.
    bundle({ 'electron/preload': './electron/preload.ts' }, { format: 'cjs', entryFileNames: '[name].cjs' }),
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

async function buildData() {
  (await import('./places.ts')).buildPlaces();
  await (await import('./assembly.ts')).buildAssembly();
}

const part = process.argv[2];
if (part !== undefined && part !== 'core' && part !== 'pages') {
  console.error('usage: node build/bundle.js [core|pages]');
  process.exit(2);
}
await Promise.all([part === 'pages' || buildCore(), part === 'core' || buildPages()]);
if (part !== 'pages') await buildData();
