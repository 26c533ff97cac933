import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { builtFile, packageFolder } from '../../core/base/layout.ts';

/** The built `remora` command. Run it with `process.execPath`. */
export const REMORA = builtFile('remora.js');

/** A tool's full path. The sbin folders count even where the user's PATH leaves them out. */
export function findTool(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  return folders.map((folder) => resolve(folder, name)).find((path) => existsSync(path));
}

function saySkipped(reason: string): false {
  process.stderr.write(`Skipping tests: ${reason}.\n`);
  return false;
}

/** For `describe.skipIf(!hasTools('tshark'))`. Names what is missing; in CI a missing tool is a failure. */
export function hasTools(...names: string[]): boolean {
  const missing = names.filter((name) => !findTool(name)).join(', ');
  if (!missing) return true;
  if (process.env.CI) throw new Error(`CI needs these tools: ${missing}`);
  return saySkipped(`${missing} not installed`);
}

/** A path in the reference material (standards, public captures) that may lie beside the clone. */
export const sharedPath = (...parts: string[]): string => join(packageFolder(), '..', 'shared', ...parts);

/** For `describe.skipIf(!hasShared('captures/real'))`. */
export const hasShared = (path: string): boolean =>
  existsSync(sharedPath(path)) || saySkipped(`../shared/${path} is not there`);

/** The full paths of a shared folder's files, sorted; none where the folder is missing. */
export function sharedFiles(folder: string): string[] {
  if (!existsSync(sharedPath(folder))) return [];
  return readdirSync(sharedPath(folder))
    .sort()
    .map((name) => sharedPath(folder, name));
}

/** How many times longer the mutation tests run. `npm run fuzz` sets it. */
export const FUZZ_SCALE = Number(process.env.REMORA_FUZZ_SCALE ?? 1);

/** A new empty folder, gone when the test run ends. */
export const scratchFolder = (): string => mkdtempSync(join(process.env.REMORA_SCRATCH ?? tmpdir(), 'remora-'));

/** The test runners' global set-up: makes the parent of all scratch folders, and returns what removes it. */
export default function setUpScratch(): () => void {
  const parent = mkdtempSync(join(tmpdir(), 'remora-test-'));
  // Some tests run as another user, who has to pass through it.
  chmodSync(parent, 0o711);
  process.env.REMORA_SCRATCH = parent;
  // net-snmp's tools would read the user's snmp.conf and write under /var/lib. They announce a folder that they make.
  process.env.SNMPCONFPATH = process.env.SNMP_PERSISTENT_DIR = join(parent, 'net-snmp');
  mkdirSync(join(parent, 'net-snmp/cert_indexes'), { recursive: true });
  return () => rmSync(parent, { recursive: true, force: true });
}
