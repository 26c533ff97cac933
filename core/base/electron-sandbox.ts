import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

const RESTRICTION = '/proc/sys/kernel/apparmor_restrict_unprivileged_userns';
const PROFILES = '/etc/apparmor.d';
const OUR_PROFILE = join(PROFILES, 'remora-electron');
const SET_USER_ID = 0o4000;

interface SandboxObstacle {
  readonly text: string;
  readonly fixes: readonly string[];
}

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** Chromium needs no user namespace where this helper of its own runs as root. */
function hasRootHelper(electron: string): boolean {
  const helper = statSync(join(dirname(electron), 'chrome-sandbox'), { throwIfNoEntry: false });
  return helper?.uid === 0 && (helper.mode & SET_USER_ID) !== 0;
}

/** In a profile a path is a pattern. */
const patternOf = (path: string): string => path.replace(/[\\"*?[\]{}^@]/g, '\\$&');

/** Only root may list the profiles that are loaded, so this goes by their files. */
function hasProfile(electron: string): boolean {
  try {
    return readdirSync(PROFILES)
      .map((name) => textOf(join(PROFILES, name)))
      .some((profile) => profile.includes(patternOf(electron)) && /\buserns\b/.test(profile));
  } catch {
    return false;
  }
}

/** What keeps this Electron from making its sandbox. The fix is never to run without one. */
export function sandboxObstacle(electron: string): SandboxObstacle | undefined {
  if (process.platform !== 'linux') return undefined;
  if (process.geteuid?.() === 0) {
    return { text: 'Electron has no sandbox for root', fixes: ['Fix: start Remora as an ordinary user'] };
  }
  // Ubuntu sets this from 24.04 on.
  if (textOf(RESTRICTION).trim() !== '1' || hasRootHelper(electron) || hasProfile(electron)) return undefined;
  return {
    text: 'AppArmor keeps Electron from making its sandbox',
    fixes: [
      `Fix: as root, write these two lines to ${OUR_PROFILE}:`,
      '  abi <abi/4.0>,',
      `  profile remora-electron "${patternOf(electron)}" flags=(unconfined) { userns, }`,
      `and run "sudo apparmor_parser --replace ${OUR_PROFILE}".`,
      'Whoever can replace that Electron may then make user namespaces.',
    ],
  };
}
