import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findElectron, hasDisplay } from '../core/base/desktop-runtime.ts';

const ANSWER_WITHIN_MS = 3000;

/** `cap` needs a compiler and libpcap's headers. Remora captures without it, so a failure is only reported. */
export function buildCap(): void {
  // A build for another version of Node is there, but doesn't load.
  if (spawnSync(process.execPath, ['--require=cap', '--eval=0']).status === 0) return;
  console.error('Building the optional cap back end…');
  // A plain `npm install` drops the package when its build fails, as it does before the headers are installed.
  if (!existsSync('node_modules/cap')) {
    spawnSync('npm install --no-save --include=dev --include=optional --ignore-scripts', { shell: true });
  }
  if (spawnSync('npm rebuild cap', { shell: true }).status === 0) return;
  console.error('The optional cap back end did not build. It needs python3, make, g++ and libpcap-dev.');
}

/** Electron's installer can wait for minutes on a closed network, so ask first whether anybody answers. */
async function canReachDownloads(): Promise<boolean> {
  const { ELECTRON_MIRROR, ELECTRON_GET_USE_PROXY } = process.env;
  if (ELECTRON_GET_USE_PROXY) return true;
  const url = ELECTRON_MIRROR ?? 'https://github.com/electron/electron/releases';
  return fetch(url, { method: 'HEAD', signal: AbortSignal.timeout(ANSWER_WITHIN_MS) }).then(
    () => true,
    () => false,
  );
}

/** Electron's npm package holds no runtime. Where this doesn't get it, `remora` says so and serves the pages. */
export async function fetchElectron(): Promise<void> {
  if (!hasDisplay() || findElectron() || !(await canReachDownloads())) return;
  console.error("Downloading Electron's runtime…");
  spawnSync(process.execPath, ['node_modules/electron/install.js'], { stdio: ['ignore', 'inherit', 'ignore'] });
}
