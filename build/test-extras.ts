// Fetches what the Windows tests and the workflow's check need, into .cache. `.ci/run` does so; by hand it is
// node --import ./build/typescript.js build/test-extras.ts
// None of it is required: a test says when it skips.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ACTIONLINT, WINDOWS_MODULES, WINDOWS_NODE } from '../test/support/extras.ts';
import { findTool } from '../test/support/tools.ts';
import { ensureSystemPackages, FOR_WINDOWS_TESTS } from './system-packages.ts';

const TIMEOUT_MS = 180_000;

function succeeds(command: readonly string[], cwd?: string): boolean {
  const { status } = spawnSync(command[0], command.slice(1), {
    cwd,
    stdio: ['ignore', 'ignore', 2],
    timeout: TIMEOUT_MS,
  });
  if (status !== 0) console.error(`"${command.join(' ')}" failed.`);
  return status === 0;
}

function fetchFromCondaForge(folder: string, ...words: string[]): void {
  if (existsSync(folder)) return;
  if (!findTool('micromamba')) return console.error(`There is no micromamba to fetch ${words.at(-1)} with.`);
  const create = 'micromamba create --yes --quiet --override-channels --channel conda-forge --prefix'.split(' ');
  if (!succeeds([...create, folder, ...words])) rmSync(folder, { recursive: true, force: true });
}

/** What npm would install on Windows, by the same lock file, in a folder of its own. */
function fetchWindowsModules(): void {
  const folder = dirname(WINDOWS_MODULES);
  const lock = join(folder, 'package-lock.json');
  if (existsSync(WINDOWS_MODULES) && readFileSync(lock).equals(readFileSync('package-lock.json'))) return;
  mkdirSync(folder, { recursive: true });
  for (const name of ['package.json', 'package-lock.json', '.npmrc']) copyFileSync(name, join(folder, name));
  const install = 'npm ci --omit=dev --os=win32 --cpu=x64 --ignore-scripts --prefer-offline --prefix'.split(' ');
  if (!succeeds([...install, folder], folder)) rmSync(folder, { recursive: true, force: true });
}

fetchFromCondaForge(dirname(dirname(ACTIONLINT)), 'actionlint');
if (process.platform === 'linux' && process.arch === 'x64' && ensureSystemPackages(FOR_WINDOWS_TESTS)) {
  // Node 22 is the version that has been tried under Debian's Wine.
  fetchFromCondaForge(dirname(WINDOWS_NODE), '--platform', 'win-64', 'nodejs=22');
  if (existsSync(WINDOWS_NODE)) fetchWindowsModules();
}
