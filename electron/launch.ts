import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** What the app was started with. */
export interface Launch {
  readonly files: string[];
  readonly stateFolder: string | undefined;
  /** Start in the tray, as at login. */
  readonly hidden: boolean;
}

export const HIDDEN_FLAG = '--hidden';
const STATE_FLAG = '--state-dir=';

/** Linux file managers hand over URLs. */
const toPath = (word: string): string => (word.startsWith('file:///') ? fileURLToPath(word) : resolve(word));

/** Chromium adds switches of its own, which are ignored. Outside an installed app, the first word is the app's folder. */
export function parseLaunch(argv: readonly string[], installed: boolean): Launch {
  const words = argv.slice(1).filter((word) => !word.startsWith('-'));
  return {
    files: words.slice(installed ? 0 : 1).map(toPath),
    stateFolder: argv.find((word) => word.startsWith(STATE_FLAG))?.slice(STATE_FLAG.length),
    hidden: argv.includes(HIDDEN_FLAG),
  };
}
