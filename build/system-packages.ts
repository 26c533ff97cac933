import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findChromium } from '../test/support/chromium.ts';
import { findTool } from '../test/support/tools.ts';

/** Debian's package names, each with the way to tell that what it brings is there already. */
type Needs = Readonly<Record<string, () => unknown>>;

const tool = (name: string) => (): unknown => findTool(name);

export const FOR_TESTS: Needs = {
  'libpcap-dev': tool('pcap-config'),
  snmp: tool('snmpbulkwalk'),
  snmptrapd: tool('snmptrapd'),
  smitools: tool('smilint'),
  tshark: tool('tshark'),
  nfdump: tool('nfcapd'),
  tcpdump: tool('tcpdump'),
  zstd: tool('zstd'),
  'xz-utils': tool('xz'),
  lz4: tool('lz4'),
  tcpreplay: tool('tcpreplay'),
  iproute2: tool('ip'),
  ethtool: tool('ethtool'),
  nftables: tool('nft'),
  sudo: tool('sudo'),
  chromium: findChromium,
  prometheus: tool('prometheus'),
  'prometheus-snmp-exporter': tool('prometheus-snmp-exporter'),
};

export const FOR_BENCHMARKS: Needs = {
  ...FOR_TESTS,
  snmpd: tool('snmpd'),
  'libndpi-bin': tool('ndpiReader'),
  darkstat: tool('darkstat'),
  time: () => existsSync('/usr/bin/time'),
};

export const FOR_WINDOWS_TESTS: Needs = {
  wine: tool('wine'),
  nsis: tool('makensis'),
};

const missingOf = (needs: Needs): string[] => Object.keys(needs).filter((name) => !needs[name]());

/** The words that make a command run as root, where this user has a way. Without a terminal, sudo must not ask. */
function asRoot(): string[] | undefined {
  if (process.getuid?.() === 0) return [];
  if (findTool('sudo')) return process.stdin.isTTY ? ['sudo'] : ['sudo', '-n'];
  return undefined;
}

/** Installs what is missing where apt and the rights allow, and names the rest. True if nothing is missing. */
export function ensureSystemPackages(needs: Needs): boolean {
  const wanted = missingOf(needs);
  const prefix = asRoot();
  if (wanted.length > 0 && prefix && findTool('apt-get')) {
    console.error(`Installing system packages: ${wanted.join(' ')}`);
    const [command, ...rest] = [...prefix, 'sh', 'build/install-packages.sh', ...wanted];
    spawnSync(command, rest, { stdio: 'inherit' });
  }
  const missing = missingOf(needs);
  if (missing.length > 0) console.error(`Missing system packages, by Debian's names: ${missing.join(' ')}`);
  return missing.length === 0;
}
