import { existsSync, readFileSync } from 'node:fs';
import { isInstalledApp } from '../../base/layout.ts';
import type { BackendName } from '../helper/protocol.ts';

type Part = 'libpcap' | 'tshark' | 'wireshark' | 'snmpwalk';

const PACKAGES: Readonly<Record<Part, string>> = {
  libpcap: 'libpcap',
  tshark: 'wireshark-cli',
  wireshark: 'wireshark',
  snmpwalk: 'net-snmp',
};

/** A file that marks the system, its command, and the packages that it names in its own way. */
const INSTALLERS: readonly (readonly [marker: string, command: string, names: Partial<typeof PACKAGES>])[] = [
  ['/etc/debian_version', 'sudo apt install', { libpcap: 'libpcap0.8', tshark: 'tshark', snmpwalk: 'snmp' }],
  ['/etc/redhat-release', 'sudo dnf install', { snmpwalk: 'net-snmp-utils' }],
  ['/etc/arch-release', 'sudo pacman -S', { wireshark: 'wireshark-qt' }],
  ['/etc/alpine-release', 'sudo apk add', { tshark: 'tshark', snmpwalk: 'net-snmp-tools' }],
  ['/etc/zypp', 'sudo zypper install', { libpcap: 'libpcap1', tshark: 'wireshark', wireshark: 'wireshark-ui-qt' }],
];

export function installAdvice(part: Part): string {
  const installer = process.platform === 'linux' && INSTALLERS.find(([marker]) => existsSync(marker));
  if (installer) return `install it with: ${installer[1]} ${installer[2][part] ?? PACKAGES[part]}`;
  return part.endsWith('shark') ? 'install Wireshark from https://www.wireshark.org' : `install ${PACKAGES[part]}`;
}

export const libpcapFix = (): string =>
  process.platform === 'win32' ? 'install Npcap from https://npcap.com' : installAdvice('libpcap');

export function libraryAdvice(backend: BackendName, detail: string): string {
  if (backend === 'libpcap') return `libpcap can't be loaded (${detail}); ${libpcapFix()}`;
  if (isInstalledApp()) return 'this app has no cap back end; choose libpcap in the capture settings or with --backend';
  return `the cap back end can't be loaded (${detail}); use --backend libpcap, or install a C++ compiler and libpcap's headers and then Remora again`;
}

/** Linux's no-new-privileges flag passes to every child, and leaves sudo and pkexec without their rights. */
export function cannotGainRights(): boolean {
  try {
    return /^NoNewPrivs:\s*1/m.test(readFileSync('/proc/self/status', 'utf8'));
  } catch {
    return false;
  }
}

export function rightsFix(): string {
  const { platform } = process;
  if (platform === 'win32') return 'allow the prompt from Npcap, or install Npcap again without "Administrators only"';
  if (platform === 'darwin') return "allow the administrator prompt, or install Wireshark's ChmodBPF package";
  if (process.geteuid?.() === 0) return 'give this container or service the NET_RAW capability';
  if (cannotGainRights()) {
    return 'Remora was started with no-new-privileges, which stops sudo and pkexec: start it from a terminal or the desktop, or give its service the NET_RAW capability';
  }
  return 'start Remora from a terminal or desktop where sudo or pkexec can ask for your password, or allow the helper in sudoers as "remora doctor" shows';
}
