import { execFile } from 'node:child_process';
import { accessSync, constants, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { messageOf } from '../../base/errors.ts';
import { loadLibpcap } from '../helper/libpcap-library.ts';
import { libraryAdvice, rightsFix } from './advice.ts';
import { elevatedCommand, elevators } from './launchers.ts';

export interface Rights {
  /** `ask`: starting a capture brings up a password prompt. */
  readonly state: 'granted' | 'ask' | 'none';
  readonly text: string;
}

const CAP_NET_RAW = 1 << 13;
const SUDO_MS = 5000;

export function hasOwnRights(): boolean {
  if (process.platform === 'win32') return true;
  try {
    if (process.platform !== 'linux') {
      accessSync('/dev/bpf0', constants.R_OK);
      return true;
    }
    // What the helper inherits: all that root has, and a user's ambient set.
    const set = process.geteuid?.() === 0 ? 'CapEff' : 'CapAmb';
    const bits = new RegExp(`^${set}:\\s*\\w{8}(\\w{8})`, 'm').exec(readFileSync('/proc/self/status', 'utf8'));
    return (parseInt(bits?.[1] ?? '0', 16) & CAP_NET_RAW) !== 0;
  } catch {
    return false;
  }
}

/** Only running the helper tells: sudo lists a command as allowed even where it would want a password for it. */
export async function sudoAllows(helperCommand: readonly string[]): Promise<boolean> {
  const words = ['--non-interactive', '--', ...helperCommand, '--check'];
  return promisify(execFile)('sudo', words, { timeout: SUDO_MS }).then(
    () => true,
    () => false,
  );
}

/** libpcap's name and version. Throws where it can't be loaded. */
export const libpcapVersion = (): string => loadLibpcap().func('const char *pcap_lib_version()')();

/** Whether this user can capture, found out without opening an interface or prompting. */
export async function captureRights(): Promise<Rights> {
  try {
    libpcapVersion();
  } catch (error) {
    return { state: 'none', text: libraryAdvice('libpcap', messageOf(error)) };
  }
  if (hasOwnRights()) return { state: 'granted', text: 'this user may capture' };
  const ways = elevators();
  if (ways.some((way) => !way.prompts) && (await sudoAllows(elevatedCommand()))) {
    return { state: 'granted', text: 'sudo starts the capture helper without a password' };
  }
  const prompt = ways.find((way) => way.prompts);
  if (prompt) return { state: 'ask', text: `${prompt.name} asks for your password when a capture starts` };
  return { state: 'none', text: `this user may not capture; ${rightsFix()}` };
}
