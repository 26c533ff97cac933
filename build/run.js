// The entry of `npm start`, `npm test` and the other tasks. It runs on a fresh clone, so it needs nothing but Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** @param {string} path */
const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined);

/** @param {string} message */
function fail(message) {
  console.error(`remora: ${message}`);
  process.exit(1);
}

function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) fail(`needs Node.js 20.19 or later, and this is ${process.version}.`);
}

function dependenciesAreCurrent() {
  /** @type {Record<string, { version: string, optional?: boolean, devOptional?: boolean }>} */
  const locked = readJson('package-lock.json').packages;
  const installed = readJson('node_modules/.package-lock.json')?.packages ?? {};
  return Object.entries(locked).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' || (installed[path] ? installed[path].version === version : optional || devOptional),
  );
}

/** No install script runs: the libraries that need native code bring it built, and the tasks build `cap` themselves. */
function installDependencies() {
  console.error('Installing the npm packages…');
  const command = 'npm ci --include=dev --include=optional --ignore-scripts --loglevel=error';
  if (spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] }).status !== 0) fail(`"${command}" failed.`);
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
checkNode();
if (!dependenciesAreCurrent()) installDependencies();
await import('./typescript.js');
const { runTask } = await import('./tasks.ts');
process.exitCode = await runTask(process.argv[2], process.argv.slice(3));
