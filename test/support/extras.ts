import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packageFolder } from '../../core/base/layout.ts';
import { findTool } from './tools.ts';

const inCache = (path: string): string => join(packageFolder(), '.cache/extras', path);

export const ACTIONLINT = inCache('actionlint/bin/actionlint');
export const WINDOWS_NODE = inCache('windows-node/node.exe');
export const WINDOWS_MODULES = inCache('windows-modules/node_modules');

/** For `describe.skipIf(!hasExtras('wine', WINDOWS_NODE))`. Unlike a tool, these may be missing in CI too. */
export function hasExtras(...namesOrPaths: string[]): boolean {
  const missing = namesOrPaths.filter((one) => !(one.includes('/') ? existsSync(one) : findTool(one))).join(', ');
  if (missing) process.stderr.write(`Skipping tests: ${missing} not there; build/test-extras.ts fetches it.\n`);
  return !missing;
}
