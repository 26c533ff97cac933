import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder with Remora's package.json: a clone, an installed package, or the archive of an installed app. */
export function packageFolder(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

/**
 * The path of a built file, such as `capture-helper.js`. Other processes can't read inside an installed app's archive,
 * so there it names the unpacked copy.
 */
export function builtFile(name: string): string {
  return join(packageFolder().replace(/\.asar$/, '.asar.unpacked'), 'dist', name);
}

/** True in what a desktop installer put there, and false in a clone or an npm package. */
export const isInstalledApp = (): boolean => /\.asar(\.unpacked)?$/.test(packageFolder());

/** How the user runs `remora`, for messages. A dmg can't put anything on the PATH. */
export function remoraCommand(): string {
  if (process.platform !== 'darwin' || !isInstalledApp()) return 'remora';
  return join(dirname(packageFolder()), 'bin', 'remora');
}
