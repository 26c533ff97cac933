import { existsSync } from 'node:fs';
import type { BackendName } from '../helper/protocol.ts';

const INSTALL_COMMANDS: readonly (readonly [marker: string, command: string, libpcap: string])[] = [
  ['/etc/debian_version', 'sudo apt install', 'libpcap0.8'],
  ['/etc/redhat-release', 'sudo dnf install', 'libpcap'],
  ['/etc/arch-release', 'sudo pacman -S', 'libpcap'],
  ['/etc/alpine-release', 'sudo apk add', 'libpcap'],
  ['/etc/zypp', 'sudo zypper install', 'libpcap1'],
];

export function libpcapFix(platform: NodeJS.Platform = process.platform): string {
  if (platform === 'win32') return 'install Npcap from https://npcap.com, then start Remora again';
  const known = INSTALL_COMMANDS.find(([marker]) => existsSync(marker));
  return known ? `install it with: ${known[1]} ${known[2]}` : "install your system's libpcap package";
}

export function libraryAdvice(backend: BackendName, detail: string): string {
  if (backend === 'libpcap') return `libpcap can't be loaded (${detail}); ${libpcapFix()}`;
  return `the cap back end can't be loaded (${detail}); use --backend libpcap, or install a C++ compiler and libpcap's headers and then Remora again`;
}

export function rightsFix(platform: NodeJS.Platform = process.platform): string {
  if (platform === 'win32') return 'allow the prompt from Npcap, or install Npcap again without "Administrators only"';
  if (platform === 'darwin') return "allow the administrator prompt, or install Wireshark's ChmodBPF package";
  if (process.geteuid?.() === 0) return 'give this container or service the NET_RAW capability';
  return 'start Remora from a terminal or desktop where sudo or pkexec can ask for your password ("remora doctor" shows a way without one)';
}
